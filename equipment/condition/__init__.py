"""The pages and routes of condition monitoring."""
