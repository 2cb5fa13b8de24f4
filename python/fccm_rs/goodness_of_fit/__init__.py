"""Tests of whether a fitted ARIMA model is right."""
