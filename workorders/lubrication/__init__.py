"""Lubrication points, which run on ordinary plans."""
