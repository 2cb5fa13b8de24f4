"""A system with too few rows is told so, with a number of rows that is enough."""

import re

import fccm_rs as fc
import pandas as pd
import pytest


def noise(rows, series):
    return pd.DataFrame(fc.Stationary().simulate(rows, reps=series)).add_prefix("y")


@pytest.mark.parametrize(
    ("series", "flags", "needed"),
    [(2, [], 12), (4, [], 20), (3, ["--lags", 3], 24), (2, ["--trend", "ct"], 13)],
)
def test_the_command_names_the_fewest_rows_that_work(fccm, tmp_path, series, flags, needed):
    def run(rows):
        noise(rows, series).to_csv(path := tmp_path / "short.csv", index=False)
        return fccm("var", path, "--reps", 99, *flags)

    for rows in (4, 9, needed - 1):
        code, _, error = run(rows)
        assert code == 2
        assert re.search(
            f"too few rows: .* needs at least {needed}, and the data have {rows}", error
        )
    assert run(needed)[0] == 0


def test_a_fit_too_short_for_its_checks_is_told_how_many_rows_they_need():
    with pytest.raises(fc.InputError, match=r"too few rows: checking .* needs at least 20"):
        fc.diagnose(fc.fit_var(noise(19, 4), 1))
