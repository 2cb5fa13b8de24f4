"""What a vector model says about its shocks and about the future."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import _core
from .._base.calendar import Calendar, date_label
from .._base.text import Grid, Paragraph, Report, listing, percent
from .._base.validation import Floats, as_level, on_dates
from ..results import Result, forecast_cells
from ._data import System

if TYPE_CHECKING:
    import pandas as pd

_MOST_PRINTED = 6
_ROWS_PRINTED = 13
_TITLES = {
    "responses": "Impulse responses",
    "cumulative": "Cumulative impulse responses",
    "shares": "Shares of the forecast variance",
}


@dataclass(frozen=True, eq=False, kw_only=True)
class VectorResponses(Result):
    """The outcome of a vector model's `responses` or `variance_shares`.

    Attributes
    ----------
    values
        `values[h, i, j]` is for series i and the shock of series j, at `horizons[h]`. Responses
        start at horizon 0, and shares at 1.
    lower, upper
        The band that holds 1 − `alpha` at each point, or None without draws.
    measure
        "responses", "cumulative" or "shares".
    order
        The order in which orthogonal shocks act; empty for plain ones.
    """

    names: tuple[str, ...]
    measure: str
    order: tuple[str, ...]
    horizons: tuple[int, ...]
    values: Floats
    lower: Floats | None
    upper: Floats | None
    alpha: float
    reps: int | None
    seed: int | None

    def to_frame(self) -> pd.DataFrame:
        """A row for each horizon, series and shock."""
        import pandas as pd

        levels = [self.horizons, self.names, self.names]
        index = pd.MultiIndex.from_product(levels, names=["horizon", "series", "shock"])
        columns = {"value": self.values, "lower": self.lower, "upper": self.upper}
        cells = {name: cube.ravel() for name, cube in columns.items() if cube is not None}
        return pd.DataFrame(cells, index).reset_index()

    def _cell(self, h: int, i: int, j: int) -> str:
        style = ".1%" if self.measure == "shares" else "z.3g"
        text = format(self.values[h, i, j], style)
        if self.lower is None or self.upper is None or self.measure == "shares":
            return text
        return text + ("*" if self.lower[h, i, j] > 0 or self.upper[h, i, j] < 0 else " ")

    def describe(self) -> Report:
        shocks = "Each shock is one unit of a series' error, with the other errors at zero."
        if self.order:
            shocks = (
                "Each shock is one standard deviation. Within a period they act in the order "
                f"{', '.join(self.order)}: none moves a series before it. "
                "Another order gives other figures."
            )
        blocks: list[Paragraph] = [shocks]
        if self.reps:
            mark = "" if self.measure == "shares" else "; * marks one that leaves out zero"
            bands = f"The {percent(1 - self.alpha)} bands come from {self.reps:,} draws"
            blocks.append(f"{bands}, seed {self.seed}{mark}.")
        shown = range(min(len(self.names), _MOST_PRINTED))
        rows = np.unique(np.linspace(0, len(self.horizons) - 1, _ROWS_PRINTED).round().astype(int))
        for i in shown:
            cells = [[str(self.horizons[h]), *(self._cell(h, i, j) for j in shown)] for h in rows]
            header = ["horizon", *self.names[:_MOST_PRINTED]]
            blocks += [f"{self.names[i]}, by shock:", Grid(cells, header, labels=0)]
        if len(self.names) > _MOST_PRINTED:
            blocks.append(f"Only the first {_MOST_PRINTED} series are shown; see to_frame().")
        return Report(_TITLES[self.measure], *blocks)

    def plot(self, ax: Any = None) -> Any:
        """A grid with a row for each series and a column for each shock."""
        from ..plots import draw_shocks

        band = None if self.lower is None else np.array([self.lower, self.upper])
        shares = self.measure == "shares"
        return draw_shocks(ax, self.names, np.array(self.horizons), self.values, band, shares)


@dataclass(frozen=True, eq=False, kw_only=True)
class VectorForecast(Result):
    """Forecasts of several series, with a row for each step and a column for each series.

    Attributes
    ----------
    mean, lower, upper, std_error
        DataFrames on the dates that follow, if the data had any, and otherwise arrays. Each
        interval holds 1 − `alpha` for its own series and step.
    """

    names: tuple[str, ...]
    nobs: int
    steps: int
    alpha: float
    description: str
    mean: Any
    lower: Any
    upper: Any
    std_error: Any
    notes: tuple[str, ...]
    system: System = field(repr=False)

    def interval(self, alpha: float) -> Floats:
        """The lower and the upper ends of the intervals at another level."""
        return _ends(np.asarray(self.mean), np.asarray(self.std_error), as_level("alpha", alpha))

    def to_frame(self) -> pd.DataFrame:
        """A row for each series and step: series, step, date, mean, lower, upper."""
        import pandas as pd

        dates = getattr(self.mean, "index", [None] * self.steps)
        keys = [(name, step, date) for name in self.names for step, date in enumerate(dates, 1)]
        values = {name: np.ravel(getattr(self, name), "F") for name in ("mean", "lower", "upper")}
        return pd.DataFrame(keys, columns=["series", "step", "date"]).assign(**values)

    def describe(self) -> Report:
        labels = [f"step {step + 1}" for step in range(self.steps)]
        if hasattr(self.mean, "index"):
            labels = list(map(date_label, self.mean.index))
        level = percent(1 - self.alpha)
        blocks: list[Paragraph] = []
        for i, name in enumerate(self.names):
            cells = forecast_cells(np.array([self.mean, self.lower, self.upper])[:, :, i])
            headings = ("forecast", f"lower {level}", f"upper {level}")
            blocks.append(Grid.by_columns((name, labels), *zip(headings, cells, strict=True)))
        lead = f"{listing(self.names)}, forecast by {self.description}."
        return Report("Forecast", lead, *self.notes, *blocks)

    def plot(self, ax: Any = None) -> Any:
        """A fan chart for each series."""
        from ..plots import draw_forecast, study_panels

        found = study_panels(ax, len(self.names), "series")
        bands = {alpha: self.interval(alpha) for alpha in sorted({self.alpha, 0.2, 0.5})}
        for i, (one, name) in enumerate(zip(found, self.names, strict=True)):
            history = on_dates(self.system.values[i], self.system.dates)
            mean = on_dates(np.asarray(self.mean)[:, i], getattr(self.mean, "index", None))
            own = {alpha: ends[:, :, i] for alpha, ends in bands.items()}
            draw_forecast(one, history, mean, own, name)
        return found


def _ends(mean: Floats, deviation: Floats, alpha: float) -> Floats:
    reach = _core.normal_upper_quantile(alpha / 2) * deviation
    return np.array([mean - reach, mean + reach])


def vector_forecast(
    system: System, mean: Floats, deviation: Floats, alpha: float, model: str, *notes: str
) -> VectorForecast:
    """From the forecasts and their standard errors, a row for each step."""
    dates = Calendar.of(system.dates).future(len(mean))
    lower, upper = _ends(mean, deviation, alpha)
    return VectorForecast(
        names=system.names,
        nobs=system.nobs,
        steps=len(mean),
        alpha=alpha,
        description=model,
        mean=system.framed(mean, dates),
        lower=system.framed(lower, dates),
        upper=system.framed(upper, dates),
        std_error=system.framed(deviation, dates),
        notes=tuple(filter(None, notes)),
        system=system,
    )
