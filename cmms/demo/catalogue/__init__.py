"""The contents of a simulated quarry, as plain data."""
