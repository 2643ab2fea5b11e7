"""Components read from the free text of failures and work orders."""
