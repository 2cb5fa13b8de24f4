"""Prints a pin for the lowest version that pyproject.toml allows of each dependency and extra."""

import tomllib
from pathlib import Path

if __name__ == "__main__":
    text = (Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8")
    project = tomllib.loads(text)["project"]
    extras = project["optional-dependencies"]
    needs = [need for name in extras.keys() - {"dev", "bench"} for need in extras[name]]
    print(*sorted(need.replace(">=", "==") for need in project["dependencies"] + needs), sep="\n")
