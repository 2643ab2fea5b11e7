"""Inactive users, who have left: they get no work, and what they had is handed over."""
