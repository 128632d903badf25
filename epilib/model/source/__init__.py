"""What was typed, before it means anything: bytes, YAML, places for messages, names and size limits."""
