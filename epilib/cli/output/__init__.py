"""A command's answer, filled in part by part as text, JSON or a document."""
