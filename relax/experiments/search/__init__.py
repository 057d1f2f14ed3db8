"""Look for the instance with the largest gap, or the worst ratio of one algorithm."""
