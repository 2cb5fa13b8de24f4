"""The values that tools/r_values.R computed in R, with the versions that it used."""

import json
from pathlib import Path

R = json.loads((Path(__file__).parent / "data" / "r_values.json").read_text())
