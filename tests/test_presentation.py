import json
import os
import pickle
import re

import fccm_rs as fc
import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.figure import Figure

Z = np.log(fc.load_example("airline")["passengers"]).rename("$x^{<b>_ $")
M = fc.load_example("series-m")


def airline_fit():
    return fc.fit_arma(Z, (0, 1, 1), seasonal_order=(0, 1, 1, 12))


def transfer_fit():
    return fc.fit_transfer(M["sales"], fc.Input(M["lead"].rename(Z.name), 3, 0, 1), (0, 1, 1))


RESULTS = {
    "acf": lambda: fc.acf(Z),
    "theory": lambda: fc.theoretical_ccf(fc.Arma([0.5]), 8, fc.Arma()),
    "identify": lambda: fc.identify(Z),
    "trend_diagnostic": lambda: fc.trend_diagnostic(Z),
    "trend": lambda: fc.trend_test(Z),
    "table": lambda: fc.rejection_rates(
        "tmin", fc.LinearTrend(), nobs=[20, 30, 50], lags=[3, 5], reps=999
    ),
    "density": lambda: fc.null_distribution("tmin", nobs=30, reps=9999),
    "study": lambda: fc.run_study(
        {
            "nobs": [30, 60],
            "reps": 99,
            "tests": ["tmin", "adf"],
            "processes": ["random-walk", "linear-trend"],
        }
    ),
    "spectral": lambda: fc.spectral_test(airline_fit(), reps=99),
    "diagnose": lambda: fc.diagnose(airline_fit(), reps=199),
    "prewhiten": lambda: fc.prewhiten(M["lead"], M["sales"]),
    "distributed_lag": lambda: fc.distributed_lag(M["sales"], M["lead"]),
    "transfer": transfer_fit,
    "transfer_checks": lambda: fc.diagnose(transfer_fit()),
    "transfer_forecast": lambda: transfer_fit().forecast(6),
    "forecast": lambda: fc.forecast(np.exp(Z), 24),
    "box_cox": lambda: fc.choose_box_cox(np.exp(Z)),
    "range_median": lambda: fc.choose_box_cox(np.exp(Z), method="range-median"),
    "volatility": lambda: fc.fit_volatility(airline_fit(), "arch"),
    "matrices": lambda: fc.cross_correlation_matrices(M.diff().dropna()),
    "many_matrices": lambda: fc.cross_correlation_matrices(fc.Stationary().simulate(100, reps=20)),
    "johansen": lambda: fc.johansen_test(fc.load_example("denmark")),
    "var": lambda: fc.fit_var(M.diff().dropna().rename(columns={"lead": Z.name}), 3),
    "shares": lambda: fc.fit_vecm(M, 1, 3).variance_shares(reps=99),
    "vector_forecast": lambda: fc.fit_vecm(M.rename(columns={"lead": Z.name}), 1, 3).forecast(),
    "garch": lambda: fc.fit_garch(Z.diff().dropna(), model="arch"),
    "local_trend": lambda: fc.fit_local_trend(Z),
    "vecm_checks": lambda: fc.diagnose(
        fc.johansen_test(fc.load_example("denmark")).vecm(1), reps=199
    ),
}


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    pyplot.close("all")


@pytest.mark.parametrize("make", RESULTS.values(), ids=RESULTS)
def test_every_result_prints_pickles_and_draws_on_the_users_figure(make):
    result = make()
    assert pickle.loads(pickle.dumps(result)).summary() == result.summary()
    assert json.loads(json.dumps(result.to_dict(), allow_nan=False))
    assert "<b>" not in result._repr_html_()
    figure, ax = pyplot.subplots()
    drawn = np.ravel(result.plot(ax))
    figure.canvas.draw()
    assert all(one.figure is figure and one.has_data() for one in drawn)


def test_the_report_is_self_contained_and_keeps_text_as_text(tmp_path, fccm):
    Z.rename("<script>alert(1)</script>\x1b[2J").to_csv(tmp_path / "a.csv")
    code, out, _ = fccm("report", tmp_path / "a.csv", "-o", tmp_path / "r.html", "--seed", 7)
    page = (tmp_path / "r.html").read_text("utf-8")
    assert (code, "\x1b" in out, "<script" in page) == (0, False, False)
    assert set(re.findall(r'(?:src|href)="(\w+):', page)) == {"data"}
    assert re.search(r"fccm report a\.csv .*--seed 7", page)


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch, fccm):
    def full(_):
        raise OSError(28, "No space left on device")

    (tmp_path / "p.png").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    code, _, err = fccm("trend", "--example", "airline", "--plot", tmp_path / "p.png")
    assert (code, "No space" in err) == (2, True)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("p.png", "old")]


def test_no_legend_covers_the_data_or_the_title(gnp):
    for result, count in [(fc.trend_test(gnp), 3), (fc.forecast(gnp), 1), (fc.identify(gnp), 1)]:
        figures = [Figure((5.4, 3.4), layout="constrained") for _ in range(count)]
        panels = [figure.add_subplot() for figure in figures]
        result.plot(panels if count > 1 else panels[0])
        for ax in panels:
            ax.figure.draw_without_rendering()
            key = ax.get_legend().get_window_extent()
            assert ax.bbox.y1 <= key.y0 + 1e-6
            assert key.y1 <= ax._left_title.get_window_extent().y0
            assert key.x1 <= ax.figure.bbox.x1
