"""Fitted ARIMA models: from the Rust estimator, and to and from statsmodels."""

from ._bridge import quiet_statsmodels
from ._fit import ArimaFit, estimate, fit_arma, fit_model, with_exact_residuals
from ._given import FitOrSeries, as_fit, has_regressors, is_fit
from ._order import TREND, TRENDS, Lags, Order, OrderLike, Trend, refuse_lone_season
