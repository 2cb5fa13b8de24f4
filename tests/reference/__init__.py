"""Slow, plain NumPy twins of the Rust kernels, written from the formulas."""
