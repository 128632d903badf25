"""Can positive values satisfy these relations? An exact example, a proof that none can, or neither."""
