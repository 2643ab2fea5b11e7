"""Stock recommendations: a part's demand, and the stock level that costs least."""
