"""What a simulated quarry holds, as plain data."""
