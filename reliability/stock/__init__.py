"""From a part's demand to the stock level that costs least."""
