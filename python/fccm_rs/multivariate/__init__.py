"""Several series at once: correlations, causality, cointegration and vector models."""
