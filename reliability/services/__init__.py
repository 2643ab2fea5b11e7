"""What users change by hand: assumptions and stock minimums."""
