"""Scripts in MATLAB and Octave."""
