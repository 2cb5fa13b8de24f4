"""The estimator on real series, beside R's arima and statsmodels: python benches/real_fits.py SEED.

It needs Rscript. The seed draws the models, the gaps and the regressors. The search was tuned on
seed 1 and on every other series; any other seed takes all the series. The peers' fits are kept in
the temporary folder, since they take several minutes.
"""

import json
import subprocess
import sys
import tempfile
import time
import warnings
from pathlib import Path
from typing import Any

import fccm_rs as fc
import numpy as np

FOLDER = Path(tempfile.gettempdir())
Case = dict[str, Any]

R_SERIES = r"""
for (name in ls("package:datasets")) {
  x <- get(name)
  if (is.ts(x) && NROW(x) >= 30) for (j in seq_len(min(NCOL(x), 3))) {
    z <- if (NCOL(x) > 1) x[, j] else x
    cat(paste0(name, j), frequency(x), tail(as.numeric(z), 300), "\n")
  }
}
"""
R_FITS = r"""
for (line in readLines(file("stdin"))) {
  case <- eval(parse(text = line))
  best <- NULL
  for (method in c("CSS-ML", "ML")) {
    fit <- try(suppressWarnings(arima(case$z, case$order, list(order = case$season[1:3],
      period = max(case$season[4], 1)), xreg = case$x, method = method, SSinit = "Rossignol2011",
      optim.control = list(maxit = 1000, reltol = 1e-10))), silent = TRUE)
    if (!inherits(fit, "try-error") && (is.null(best) || fit$loglik > best$loglik)) best <- fit
  }
  if (is.null(best)) cat("NaN\n") else cat(format(c(best$loglik, coef(best),
    suppressWarnings(sqrt(diag(best$var.coef)))), digits = 15), "\n")
}
"""


def rscript(code: str, text: str = "") -> list[list[str]]:
    with tempfile.NamedTemporaryFile("w", suffix=".R") as script:
        script.write(code)
        script.flush()
        out = subprocess.check_output(["Rscript", script.name], input=text, text=True)
    return [line.replace("NA", "NaN").split() for line in out.splitlines()]


def real_series() -> list[tuple[str, int, Any]]:
    found = [(name, round(float(s)), np.array(z, float)) for name, s, *z in rscript(R_SERIES)]
    for name, period in (("nelson-plosser", 1), ("series-m", 1), ("denmark", 4)):
        found += [(str(c), period, z.dropna().to_numpy()) for c, z in fc.load_example(name).items()]
    return found


def cases(seed: int, count: int) -> list[Case]:
    rng = np.random.default_rng(seed)
    series = real_series()[:: 2 if seed == 1 else 1]
    drawn = []
    for i in range(count):
        name, period, z = series[i % len(series)]
        # R's prior for the starting level is wide only beside a series that starts near zero.
        z = (z - z[~np.isnan(z)][0]) / np.nanstd(np.diff(z))
        seasonal = period in (4, 12) and rng.random() < 0.7
        p, d, q = rng.integers(0, (3, 2, 3) if seasonal else (7, 2, 5)).tolist()
        season = [*rng.integers(0, 2, 3).tolist(), period] if seasonal else [0, 0, 0, 0]
        if rng.random() < 0.4:
            gaps = rng.choice(np.arange(1, len(z)), rng.integers(1, len(z) // 10), replace=False)
            z[gaps] = np.nan
        x = None
        if rng.random() < 0.4:
            step = np.arange(len(z)) >= rng.integers(len(z) // 3, 2 * len(z) // 3)
            x = np.c_[step, rng.normal(size=len(z))].tolist()
        drawn.append({"name": name, "z": z.tolist(), "order": [p, d, q], "season": season, "x": x})
    return drawn


def _trend(case: Case) -> Any:
    return "n" if case["order"][1] or case["season"][1] else "c"


def _in_r(case: Case) -> str:
    def vector(values: Any) -> str:
        return f"c({','.join(map(repr, np.ravel(values).tolist()))})".replace("nan", "NA")

    x = "NULL" if case["x"] is None else f"matrix({vector(case['x'])}, ncol=2, byrow=TRUE)"
    parts = (f"{key}={vector(case[key])}" for key in ("z", "order", "season"))
    return f"list({','.join(parts)},x={x})\n"


def with_peers(seed: int, count: int) -> list[Case]:
    """The cases, each with R's log-likelihood, estimates and errors, and statsmodels' estimates."""
    from statsmodels.tsa.api import ARIMA

    path = FOLDER / f"fccm-real-fits-{seed}-{count}.json"
    if not path.exists():
        drawn = cases(seed, count)
        for case, line in zip(drawn, rscript(R_FITS, "".join(map(_in_r, drawn))), strict=True):
            case["R"] = list(map(float, line))
            warnings.simplefilter("ignore")
            try:
                model = ARIMA(case["z"], case["x"], case["order"], case["season"], _trend(case))
                found = model.fit(method_kwargs={"maxiter": 300}, return_params=True)
                case["statsmodels"] = found[model.k_exog : -1].tolist()
            except (ValueError, np.linalg.LinAlgError):
                case["statsmodels"] = None
        path.write_text(json.dumps(drawn))
    kept: list[Case] = json.loads(path.read_text())
    return kept


def main(seed: int, count: int) -> None:
    sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
    from dense_arima import log_likelihood  # type: ignore[import-not-found]

    shortfalls, claimed, ratios, times, wrong = [], [], [], [], []
    for case in with_peers(seed, count):
        z, x = np.array(case["z"]), None if case["x"] is None else np.array(case["x"])
        start = time.perf_counter()
        model = {"seasonal_order": case["season"], "trend": _trend(case), "regressors": x}
        fit = fc.fit_arma(z, case["order"], **model)
        times.append(time.perf_counter() - start)
        k = len(fit.coefficients)
        # Both peers approximate the start of a series, so one dense formula scores all three.
        ours = log_likelihood(fit, fit.coefficients)
        wrong.append(abs(ours - fit.loglik))
        estimates = [case["R"][1 : 1 + k] if case["R"][1:] else None, case["statsmodels"]]
        peers = [log_likelihood(fit, one) for one in estimates if one is not None]
        shortfalls.append(np.nanmax([-np.inf, *peers]) - fit.loglik)
        claimed.append(case["R"][0] - fit.loglik)
        if max(shortfalls[-1], claimed[-1]) > 0.01:
            below = f"{shortfalls[-1]:.3f} below the better peer, {claimed[-1]:.3f} below R's claim"
            print(f"{case['name']} {fit.name}, {fit.gaps} gaps: {below}")
        roots = np.concatenate([np.roots(one) for one in fit.noise.polynomials])
        if abs(claimed[-1]) < 1e-3 and np.abs(roots).max(initial=0) < 0.98 and fit.params:
            theirs = case["R"][1 + len(fit.params) :]
            ratios.append(np.abs(np.divide(list(fit.std_errors.values()), theirs) - 1).max())
    gaps = np.array(shortfalls)
    print(f"{len(gaps)} fits: {np.sum(gaps > 0.01)} more than 0.01 below the better peer,")
    print(f"{np.sum(gaps < -0.01)} above it; {np.sum(np.array(claimed) > 0.01)} below R's claim")
    print(f"off the dense formula: median {np.nanmedian(wrong):.1e}, worst {np.nanmax(wrong):.1e}")
    close = np.sum(np.array(ratios) <= 0.02)
    print(f"standard errors within 2% of R's in {close} of {len(ratios)} shared interior maxima;")
    print(f"the largest differences are {np.sort(ratios)[-5:].round(3)}")
    print(f"time: median {np.median(times) * 1e3:.1f} ms, longest {max(times):.2f} s")


if __name__ == "__main__":
    main(int(sys.argv[1]), int(sys.argv[2]) if sys.argv[2:] else 360)
