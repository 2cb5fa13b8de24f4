"""How often each p-value, standard error and interval errs on simulated truth.

python benches/levels.py [--times 8] [--only PATTERN] [--seed 1] [--weak-spots]

The cases are those of tests/laws/truths. The exit code is 1 if a level does not hold.
"""

import argparse
import re
import sys
from importlib import import_module
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
truths = import_module("laws.truths")
weak_spots = import_module("laws.truths.weak_spots")


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--times", type=float, help="multiplies the series: 8, or 1 for weak spots")
    parser.add_argument("--only", default="", help="a regular expression to find in a case's name")
    parser.add_argument("--seed", type=int, default=1, help="the tests use 0")
    parser.add_argument("--weak-spots", action="store_true", help="the cases known to be off")
    return parser.parse_args()


def main() -> int:
    asked = arguments()
    cases, usual_times = (weak_spots.WEAK_SPOTS, 1) if asked.weak_spots else (truths.CASES, 8)
    faults = 0
    print("| Case | Claim | Series | Errs | Claimed | Monte Carlo error | Holds |")
    print("|---|---|--:|--:|--:|--:|---|")
    for case in cases:
        if not re.search(asked.only, case.name):
            continue
        series = max(round(case.series * (asked.times or usual_times)), 1)
        tallies = case.run(series, asked.seed)
        broken = truths.broken(tallies, truths.RISK_OF_A_CASE)
        faults += len(broken)
        for claim, tally in tallies.items():
            sign = "≤ " if tally.at_most else ""
            figures = f"{tally.rate:.3f} | {sign}{tally.claimed:.3f} | {tally.std_error:.3f}"
            holds = "no" if claim in broken else "yes"
            print(f"| {case.name} | {claim} | {tally.series} | {figures} | {holds} |", flush=True)
    return 1 if faults and not asked.weak_spots else 0


if __name__ == "__main__":
    sys.exit(main())
