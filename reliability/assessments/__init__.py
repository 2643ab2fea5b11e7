"""From records to lives, and from lives to figures."""
