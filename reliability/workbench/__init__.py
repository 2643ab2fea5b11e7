"""Analyses that a user runs: their inputs, their sources in the records, and saved studies."""
