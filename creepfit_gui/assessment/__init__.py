"""Using a fit and judging it: predictions, design values, bands, checks and the recommendation."""
