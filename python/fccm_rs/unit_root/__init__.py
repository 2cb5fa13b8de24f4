"""Tests that tell a stochastic trend from a deterministic one."""
