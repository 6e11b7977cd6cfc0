"""What is measured of a run, as it goes and at its end, and that in words."""
