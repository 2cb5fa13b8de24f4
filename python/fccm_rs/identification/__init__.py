"""Model identification from the cross-correlogram of residuals and series."""
