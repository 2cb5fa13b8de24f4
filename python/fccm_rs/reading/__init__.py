"""Reads series from files as people save them."""

from ._examples import example_file, load_example
from ._read import options_of, read_frame, read_series, summary
from ._sheet import Sheet
