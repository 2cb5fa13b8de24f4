"""The Monte Carlo engine's Python side: processes, studies and their tables."""
