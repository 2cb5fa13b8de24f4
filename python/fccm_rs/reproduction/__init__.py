"""Regenerates published tables and sets them beside print. No test of the library reads them."""
