"""Drawing on plain arrays, for each result's `plot`."""

from ._canvas import mosaic, panels, title
from ._correlograms import draw_correlogram, draw_patterns
from ._diagnostics import draw_periodogram, draw_residuals
from ._forecasts import draw_backtest, draw_forecast, draw_profile, draw_ranges, draw_volatility
from ._multivariate import draw_matrices, draw_ranks, draw_shocks
from ._series import draw_outliers, draw_segments, draw_series, draw_trend
from ._studies import draw_curves, draw_density, study_panels
from ._transfer import draw_responses
