"""The one reader of many series, the one way to warn, and the laws that the core holds."""

import fccm_rs as fc
import numpy as np
import pandas as pd
import polars as pl
import pytest
from fccm_rs.simulation import Law
from scipy import special, stats

WIDE = pd.DataFrame(
    fc.RandomWalk().simulate(60, reps=2), pd.date_range("2001", periods=60, freq="YS"), ["b", "a"]
)
LONG = (
    WIDE.rename_axis("date").melt(ignore_index=False).reset_index()[["variable", "date", "value"]]
)
SHAPES = {
    "matrix": WIDE.to_numpy(),
    "dictionary": dict(WIDE.items()),
    "long": LONG,
    "long, by date": LONG.sort_values("date", kind="stable"),
    "long, with years": LONG.assign(date=LONG["date"].dt.year),
    "long, with dates as text": LONG.assign(date=LONG["date"].astype(str)),
    "polars": pl.from_pandas(WIDE),
    "polars, long": pl.from_pandas(LONG),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_every_function_of_many_series_takes_every_shape(shape):
    data, y = SHAPES[shape], fc.Arma().simulate(60, seed=1)
    assert (
        fc.batch("adf", data)["statistic"].tolist() == fc.batch("adf", WIDE)["statistic"].tolist()
    )
    assert fc.johansen_test(data).trace.tolist() == fc.johansen_test(WIDE).trace.tolist()
    assert fc.iterated_gls(y, data).params.tolist() == fc.iterated_gls(y, WIDE).params.tolist()


def test_three_columns_of_counts_are_three_series():
    counts = np.random.default_rng(1).poisson([3, 2000, 5], (50, 3))
    assert len(fc.batch("adf", pd.DataFrame(counts))) == 3


@pytest.mark.parametrize(
    "call",
    [
        lambda z: fc.kpss_test(z[::-1]),
        lambda z: fc.batch("kpss", {"z": z[::-1]}),
        lambda z: fc.forecast(z.drop(1930)),
        lambda z: fc.tmin_test(z[:16]),
    ],
)
def test_a_warning_points_at_the_callers_line(call, gnp):
    with pytest.warns(fc.FccmWarning) as caught:
        call(gnp.set_axis(gnp.index.year))
    assert {warning.filename for warning in caught} == {__file__}


@pytest.mark.parametrize("x", [0.05, 0.4, 0.99, 1.0, 2.5, 9.0])
def test_fishers_and_kolmogorovs_laws_are_scipys(x):
    assert Law.fisher(3, 41).pvalue(x) == pytest.approx(stats.f.sf(x, 3, 41), rel=1e-10)
    # With this many points Stephens's correction is 1 within 1.3e-8, and the shift 5e-8.
    assert Law.kolmogorov(10**14).pvalue(x) == pytest.approx(special.kolmogorov(x), rel=1e-5)
