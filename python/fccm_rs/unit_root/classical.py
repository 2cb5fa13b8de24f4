"""ADF, DF-GLS, Phillips–Perron, KPSS and Zivot–Andrews."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

from numpy.typing import ArrayLike

from .. import _core
from .._validation import as_choice, as_integer, as_level, as_series, index_of
from ..errors import InputError
from ..simulation.designs import AUTOMATIC
from ..simulation.laws import Law, judge, table_law
from ..simulation.null import Simulation
from ..simulation.progress import Progress
from ..simulation.table import Table
from .classical_null import CRITERIA, JOINT, USUAL_TRIM, Specification
from .classical_results import JointTest, UnitRootResult, ZivotAndrewsResult

METHODS = ("exact", "asymptotic", "simulate")
_AROUND = {"n": "zero", "c": "a constant mean", "ct": "a straight line"}
_BREAKS = {"c": "level", "t": "slope", "ct": "level and slope"}
_JOINT_NULLS = {
    "phi1": "unit root, no constant",
    "phi2": "unit root, no constant, no slope",
    "phi3": "unit root, no slope",
}


@lru_cache(maxsize=256)
def _observer(spec: Specification, lags: int | None) -> tuple[tuple[str, ...], _core.Statistic]:
    extra = {"adf": JOINT.get(spec.trend, ()), "zivot-andrews": ("break",)}.get(spec.test, ())
    columns = ("statistic", "lags", *extra)
    return columns, spec.statistic([lags], *columns)


def _words(spec: Specification, lags: int | None) -> dict[str, str]:
    """The hypotheses and the lag rule."""
    rules = {"pp": "Schwert's 12(n/100)^(1/4)", "kpss": "the rule of Hobijn, Franses and Ooms"}
    rule = rules.get(spec.test, f"chosen by {CRITERIA[spec.select]}") if lags is None else "given"
    if spec.test == "zivot-andrews":
        stationary = f"stationary around a line with one break in {_BREAKS[spec.trend]}"
    else:
        stationary = f"stationary around {_AROUND[spec.trend]}"
    pair = ("integrated, with a unit root", stationary)[:: -1 if spec.test == "kpss" else 1]
    return {"null": pair[0], "alternative": pair[1], "lag_rule": rule}


def _test(
    spec: Specification,
    z: ArrayLike,
    lags: int | None,
    alpha: float,
    method: str,
    wild: bool,
    table: Table | None,
    *run: Any,
) -> dict[str, Any]:
    """The fields of the result. `run` holds reps, seed, threads and progress."""
    series, alpha = as_series("z", z), as_level("alpha", alpha)
    method = as_choice("method", method, METHODS + ("bootstrap",) * (spec.test in ("adf", "dfgls")))
    lags = None if lags is None else as_integer("lags", lags, 0)
    if wild and method != "bootstrap":
        raise InputError("wild=True goes with method='bootstrap'")
    if lags is not None and spec.max_lags is not None:
        raise InputError(
            "give lags to fix the lag length or max_lags to bound its search, not both"
        )
    columns, observer = _observer(spec, lags)
    found = dict(zip(columns, observer.observe(series), strict=True))
    used, nobs = int(found["lags"]), len(series)
    tested = [column for column in columns if column not in ("lags", "break")]
    laws: list[Law]
    if table is not None:
        row = AUTOMATIC if lags is None and AUTOMATIC in getattr(table, "lags", ()) else used
        options: dict[str, Any] = {"trend": spec.trend, "joint": None}
        if spec.test == "zivot-andrews":
            options["trim"] = spec.trim
        if row == AUTOMATIC and spec.test not in ("pp", "kpss"):
            options |= {"select": spec.select, "max_lags": spec.max_lags}
        laws = [table_law(table, method, spec.test, options, nobs, row, spec.lower_tail())]
        method, tested = "table", tested[:1]
    elif method in ("exact", "asymptotic"):
        laws = [spec.null(nobs if method == "exact" else None, used, column) for column in tested]
    else:
        reps = run[0] if run[0] is not None else 999 if method == "bootstrap" else 9_999
        simulation = Simulation.of(reps, run[1], run[2], run[3], alpha)
        process = (
            spec.sieve(lags, bool(wild)).process(series)
            if method == "bootstrap"
            else spec.process._kernel
        )
        draws = simulation.draws(process, spec.statistic([lags], *tested), nobs)
        laws = [
            simulation.empirical(row, spec.lower_tail(name))
            for name, row in zip(tested, draws, strict=True)
        ]
    fields = judge(laws[0], found["statistic"], alpha) | _words(spec, lags)
    fields["joint"] = {
        name: JointTest(found[name], law.pvalue(found[name]), _JOINT_NULLS[name])
        for name, law in zip(tested[1:], laws[1:], strict=True)
    }
    if "break" in found:
        new, dates = int(found["break"]), index_of(z)
        fields |= {"last_old": new - 1, "first_new": new}
        if dates is not None:
            fields |= {"last_old_date": dates[new - 1], "first_new_date": dates[new]}
    return fields | {
        "nobs": nobs,
        "lags": used,
        "method": method,
        "test": spec.test,
        "trend": spec.trend,
    }


def adf_test(
    z: ArrayLike,
    trend: str = "c",
    lags: int | None = None,
    *,
    max_lags: int | None = None,
    select: str = "aic",
    alpha: float = 0.05,
    method: str = "exact",
    wild: bool = False,
    table: Table | None = None,
    reps: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> UnitRootResult:
    """The augmented Dickey–Fuller test of a unit root (Said and Dickey, 1984), with its Φ tests.

    `trend` is "n", "c" or "ct". `lags` fixes the number of lagged changes, and 0 gives the plain
    test. Otherwise `select` ("aic", "bic", "maic" or "t-stat") chooses up to `max_lags`, by
    default ⌈12(n/100)^¼⌉, on a common sample.

    - "exact" reads the finite-sample law of a Gaussian random walk, and "asymptotic" its limit.
      Both ignore the lag search and the noise's autocorrelation, as published tables do.
    - "simulate" draws 9,999 such walks and repeats the lag search on each.
    - "bootstrap" draws 999 series from an autoregression of z's own changes, and repeats the
      search too. `wild=True` keeps a variance that changes over time. It holds its level much
      better with `select="maic"` than with the default.

    A `table` from `critical_values` or `load_table` serves as the null distribution instead.

    >>> import numpy as np, fccm_rs as fc
    >>> gnp = np.log(fc.load_example("nelson-plosser")["gnp.r"].dropna())
    >>> result = fc.adf_test(gnp, "ct", 1)
    >>> round(result.statistic, 6), round(result.pvalue, 2)
    (-2.993903, 0.14)
    """
    spec = Specification.of("adf", trend, select, max_lags)
    return UnitRootResult(
        **_test(spec, z, lags, alpha, method, wild, table, reps, seed, threads, progress)
    )


def dfgls_test(
    z: ArrayLike,
    trend: str = "c",
    lags: int | None = None,
    *,
    max_lags: int | None = None,
    select: str = "aic",
    alpha: float = 0.05,
    method: str = "exact",
    wild: bool = False,
    table: Table | None = None,
    reps: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> UnitRootResult:
    """The Dickey–Fuller test after GLS detrending (Elliott, Rothenberg and Stock, 1996).

    `trend` is "c" or "ct", and the options are those of `adf_test`. Lags are chosen on the
    least-squares residuals (Perron and Qu, 2007). With many fixed lags in a short series, "exact"
    rejects too seldom; use "simulate".

    >>> import numpy as np, fccm_rs as fc
    >>> gnp = np.log(fc.load_example("nelson-plosser")["gnp.r"].dropna())
    >>> round(fc.dfgls_test(gnp, "ct", 1).statistic, 6)
    -2.795246
    """
    spec = Specification.of("dfgls", trend, select, max_lags)
    return UnitRootResult(
        **_test(spec, z, lags, alpha, method, wild, table, reps, seed, threads, progress)
    )


def pp_test(
    z: ArrayLike,
    trend: str = "c",
    lags: int | None = None,
    *,
    alpha: float = 0.05,
    method: str = "exact",
    table: Table | None = None,
    reps: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> UnitRootResult:
    """The Z(τ) test of a unit root (Phillips and Perron, 1988).

    `lags` is the width of the Newey–West window, by default ⌈12(n/100)^¼⌉. "exact" reads the
    Dickey–Fuller law at this length, and "simulate" this statistic's own, which a very short
    series needs.

    >>> import numpy as np, fccm_rs as fc
    >>> gnp = np.log(fc.load_example("nelson-plosser")["gnp.r"].dropna())
    >>> round(fc.pp_test(gnp, "ct", 3).statistic, 6)
    -2.419848
    """
    spec = Specification.of("pp", trend)
    return UnitRootResult(
        **_test(spec, z, lags, alpha, method, False, table, reps, seed, threads, progress)
    )


def kpss_test(
    z: ArrayLike,
    trend: str = "c",
    lags: int | None = None,
    *,
    alpha: float = 0.05,
    method: str = "exact",
    table: Table | None = None,
    reps: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> UnitRootResult:
    """The KPSS test, whose null is stationarity (Kwiatkowski, Phillips, Schmidt and Shin, 1992).

    `trend` is "c" or "ct". `lags` is the width of the Newey–West window, by default from the data
    (Hobijn, Franses and Ooms, 2004). "exact" is the law for Gaussian white noise at this length
    and this width.

    >>> import numpy as np, fccm_rs as fc
    >>> gnp = np.log(fc.load_example("nelson-plosser")["gnp.r"].dropna())
    >>> round(fc.kpss_test(gnp, "ct", 8).statistic, 7)
    0.1369513
    """
    spec = Specification.of("kpss", trend)
    return UnitRootResult(
        **_test(spec, z, lags, alpha, method, False, table, reps, seed, threads, progress)
    )


def zivot_andrews_test(
    z: ArrayLike,
    trend: str = "c",
    lags: int | None = None,
    *,
    max_lags: int | None = None,
    select: str = "aic",
    trim: float = USUAL_TRIM,
    alpha: float = 0.05,
    method: str = "exact",
    table: Table | None = None,
    reps: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> ZivotAndrewsResult:
    """Test a unit root against a line with one break at an unknown date (Zivot and Andrews, 1992).

    Here `trend` names what breaks: the level ("c"), the slope ("t") or both ("ct"). `trim` is the
    share of dates left out at each end. Lags are chosen once, by `adf_test` with a linear trend,
    and must leave 20 observations.

    >>> import numpy as np, fccm_rs as fc
    >>> gnp = np.log(fc.load_example("nelson-plosser")["gnp.r"].dropna())
    >>> result = fc.zivot_andrews_test(gnp, "c", 8)
    >>> round(result.statistic, 6), result.last_old_date.year
    (-5.576386, 1929)
    """
    spec = Specification.of("zivot-andrews", trend, select, max_lags, trim)
    return ZivotAndrewsResult(
        **_test(spec, z, lags, alpha, method, False, table, reps, seed, threads, progress)
    )
