"""What the equations show before anything is solved."""
