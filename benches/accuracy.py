"""How often the right answer is found, beside peers: python benches/accuracy.py [GROUP ...]."""

import sys
import time
import warnings
from typing import Any

import fccm_rs as fc
import numpy as np
import pmdarima
from fccm_rs.estimation import quiet_statsmodels
from timing import duration

PROCESSES = {
    "AR(1) 0.7": fc.Arma([0.7]),
    "AR(1) −0.5": fc.Arma([-0.5]),
    "AR(2) 1.0, −0.5": fc.Arma([1.0, -0.5]),
    "AR(2) 0.3, 0.4": fc.Arma([0.3, 0.4]),
    "MA(1) 0.6": fc.Arma(ma=[0.6]),
    "MA(1) −0.7": fc.Arma(ma=[-0.7]),
    "MA(2) 0.6, 0.4": fc.Arma(ma=[0.6, 0.4]),
    "ARMA(1,1) 0.7, 0.5": fc.Arma([0.7], [0.5]),
    "ARMA(1,1) −0.6, −0.5": fc.Arma([-0.6], [-0.5]),
    "ARMA(2,1) 1.0, −0.6, 0.6": fc.Arma([1.0, -0.6], [0.6]),
    "(0,1)(0,1)₁₂ −0.4, −0.6": fc.Arma(ma=[-0.4], seasonal_ma=[-0.6], period=12),
    "(1,0)(1,0)₄ 0.5, 0.6": fc.Arma([0.5], seasonal_ar=[0.6], period=4),
}
_SERIES, _SHARED = 200, 10  # auto_arima is too slow for them all


def _orders(found: Any) -> tuple[int, ...]:
    return found.order[0], found.order[2], found.seasonal_order[0], found.seasonal_order[2]


def identification() -> None:
    """`identify` starts from a wrong model; both it and auto_arima are told d = D = 0."""
    print(
        f"| Process | `identify`, {_SERIES} series | on the first {_SHARED} | auto_arima on those |"
    )
    print("|---|--:|--:|--:|")
    shares, times = [], np.zeros(2)
    for name, model in PROCESSES.items():
        truth = tuple(map(len, (model.ar, model.ma, model.seasonal_ar, model.seasonal_ma)))
        wrong = (0, 0, 1) if model.ar else (1, 0, 0)
        series = fc.Stationary(model).simulate(300, reps=_SERIES).T
        start = time.perf_counter()
        ours = [
            _orders(fc.identify(z, wrong, period=model.period).suggestions[0]) == truth
            for z in series
        ]
        middle = time.perf_counter()
        options = {"d": 0, "D": 0, "m": model.period, "information_criterion": "bic"}
        theirs = [_orders(pmdarima.auto_arima(z, **options)) == truth for z in series[:_SHARED]]
        times += [(middle - start) / _SERIES, (time.perf_counter() - middle) / _SHARED]
        shares.append([np.mean(ours), np.mean(ours[:_SHARED]), np.mean(theirs)])
        print(f"| {name} |", " | ".join(f"{share:.0%}" for share in shares[-1]), "|", flush=True)
    print("| **All** |", " | ".join(f"{share:.1%}" for share in np.mean(shares, axis=0)), "|")
    print("| Time a series | {} | | {} |".format(*map(duration, times / len(PROCESSES))))


def _cases() -> list[tuple[Any, ...]]:
    rng, plain = np.random.default_rng(1), (0, 0, 0, 0)
    cases = []
    for seed in range(1000):
        p, q = rng.integers(0, 3, 2).tolist()
        ar, ma = (np.atleast_1d(np.poly(rng.uniform(-0.95, 0.95, k)))[1:] for k in (p, q))
        seasonal = seed % 5 == 0
        model = fc.Arma(-ar, ma, seasonal_ma=[-0.5] * seasonal, period=4 if seasonal else 1)
        z = model.simulate(int(rng.choice([40, 100, 300])), seed=seed)
        cases.append(
            (z, (p, 0, q), (0, 0, 1, 4) if seasonal else plain, ["n", "c", "ct"][seed % 3])
        )
    for name in ("nelson-plosser", "series-m", "airline"):
        for _, column in fc.load_example(name).items():
            z = np.log(column.dropna().to_numpy())
            cases += [(np.diff(z), (1, 0, 1), plain, "c"), (z, (2, 0, 0), plain, "ct")]
    return cases


def likelihood() -> None:
    """The Rust estimator against statsmodels, on simulated series and the bundled ones."""
    gaps, gains = [], []
    for z, order, season, trend in _cases():
        ours = fc.fit_arma(z, order, seasonal_order=season, trend=trend)
        with quiet_statsmodels() as tsa:
            model = tsa.ARIMA(z, order=order, seasonal_order=season, trend=trend)
            try:
                gains.append(ours.loglik - model.fit(cov_type="none").llf)
            except np.linalg.LinAlgError:
                gains.append(np.inf)
        model.ssm.tolerance = 0  # or it stops updating its variances early
        line = [ours.intercept, ours.slope][: len(trend.strip("n"))]
        gaps.append(abs(model.loglike([*line, *ours.coefficients, ours.variance]) - ours.loglik))
    gap, gain = np.array(gaps), np.array(gains)
    print(
        f"{len(gap)} series. At equal parameters {np.sum(gap <= 1e-8)} log-likelihoods agree "
        "to 1e-8; "
        f"the worst gap is {gap.max():.1e}. Our maximum is no lower than statsmodels' (less "
        "1e-3) in "
        f"{np.mean(gain > -1e-3):.1%}, and higher in {np.mean(gain > 1e-3):.1%}."
    )


GROUPS = {group.__name__: group for group in (identification, likelihood)}

if __name__ == "__main__":
    warnings.simplefilter("ignore")
    for name in sys.argv[1:] or GROUPS:
        GROUPS[name]()
