"""Transfer-function models: an output driven by inputs through rational lags."""
