"""Fitted ARIMA models: from the Rust estimator, and to and from statsmodels."""
