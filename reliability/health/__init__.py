"""Data health: what stands between the records of a type and advice, and the fixes in bulk."""
