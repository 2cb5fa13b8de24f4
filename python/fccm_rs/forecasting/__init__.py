"""From raw data to a checked forecast: transforms, volatility and intervals."""
