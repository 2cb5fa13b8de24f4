"""Reads series from files as people save them."""

from ._examples import example_file, load_example
from ._options import Options
from ._sheet import Sheet, read_series
