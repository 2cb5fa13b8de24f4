"""Regenerates published tables and sets them beside print. No test of the library reads them."""

from ._compare import Reproduction, reproduce
