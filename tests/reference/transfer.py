"""What allows for the choice of an input's shape, from the formulas in docs/series-m.md."""

import numpy as np
from scipy import optimize, stats


def effect_pvalue(y, x, longest):
    """For one input at lags 0 to `longest`, with a constant and white noise."""
    lags = np.column_stack([x[longest - lag : len(x) - lag] for lag in range(longest + 1)])
    y = y[longest:]
    rows = len(y)

    def pvalue(columns):
        design = np.column_stack([np.ones(rows), columns])
        squares = np.linalg.lstsq(design, y, rcond=None)[1][0]
        ratio = rows * np.log(rows * y.var() / squares)
        added, parameters = design.shape[1] - 1, design.shape[1] + 1
        return stats.chi2.sf(ratio * (rows - parameters + added / 2 - 1) / rows, added)

    delays = range(longest + 1)
    single = min(pvalue(lags[:, delay]) for delay in delays)
    decay = min(pvalue(lags[:, delay:] @ 0.8 ** np.arange(len(delays) - delay)) for delay in delays)
    return min(3 * min(pvalue(lags), len(delays) * single, len(delays) * decay), 1)


def averaged_interval(estimates, errors, weights, alpha):
    """The first estimate is the chosen shape's."""
    laws = stats.norm(estimates, errors)

    def quantile(share):
        return optimize.brentq(
            lambda at: np.average(laws.cdf(at), weights=weights) - share, -1e4, 1e4, xtol=1e-13
        )

    own_lower, own_upper = stats.norm.interval(1 - alpha, estimates[0], errors[0])
    return min(own_lower, quantile(alpha / 2)), max(own_upper, quantile(1 - alpha / 2))
