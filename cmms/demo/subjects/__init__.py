"""The demo's builders, one module a subject. Each stores its records, given the quarry built so far."""
