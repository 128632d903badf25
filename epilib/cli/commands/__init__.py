"""One module for each subcommand. None imports SymPy before its work begins."""
