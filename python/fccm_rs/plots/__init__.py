"""The drawing behind each result's `plot`. Only these modules import matplotlib."""
