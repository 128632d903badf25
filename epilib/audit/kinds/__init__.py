"""How each kind of claim is decided. A module takes its premises from the `Case`, and builds none."""
