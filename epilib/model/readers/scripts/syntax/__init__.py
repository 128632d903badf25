"""The text of a script becomes a tree, of one kind for all the languages."""
