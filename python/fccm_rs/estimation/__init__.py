"""Fitted ARIMA models: from the Rust estimator, and to and from statsmodels."""

from ._bridge import quiet_statsmodels
from ._cautions import missing_errors
from ._estimate import (
    checked_trend,
    estimate,
    final_gap,
    fit_arma,
    noise_fit,
    observed,
    require_mean,
    with_exact_residuals,
    with_harmonics,
    without_final_gap,
)
from ._fit import ArimaFit, on_timeline, predict_steps, regression, statsmodels_of, timeline_of_fit
from ._future import MAX_STEPS, as_steps, future_regressors, require_room, scenario, scenarios
from ._given import (
    FitOrSeries,
    as_fit,
    as_noise_fit,
    is_fit,
    own_result,
    regression_effect,
    their_forecast,
)
from ._local_trend import LocalTrend, LocalTrendFit, fit_local_trend
from ._moments import YuleWalker, variance_inflation, yule_walker
from ._order import TREND, TRENDS, Lags, Order, OrderLike, Trend, refuse_lone_season
from ._prune import prune
from ._regressors import (
    NO_REGRESSORS,
    Regressors,
    as_columns,
    as_regressor,
    as_regressors,
    as_season_lengths,
    default_trend,
    distinct_names,
    redundant,
    require_distinct,
    survive,
)
