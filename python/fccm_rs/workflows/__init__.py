"""Whole jobs in one call: a diagnosis, a forecast, a report."""

from ._diagnose import diagnose
from ._forecast import ArimaForecast, forecast
from ._report import SeriesReport, report
