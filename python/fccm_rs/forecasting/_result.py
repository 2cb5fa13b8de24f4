"""A forecast with its intervals."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, TypedDict

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._base.calendar import Calendar, date_label, end_to_end, first_mismatch
from .._base.intake import read
from .._base.sample import Sample, require_same_dates
from .._base.text import Grid, Paragraph, Report, percent
from .._base.timeline import means_by_step
from .._base.validation import Dated, Dates, Floats, as_level, index_of, on_dates
from .._base.warning import warn
from ..arma import Arma
from ..errors import InputError
from ..estimation import Order
from ..results import Result, forecast_cells
from ._revision import ModelSteps, by_filter, by_weights
from ._transforms import Transform, is_negative_power

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


def _floored(values: Floats, floor: float | None) -> Floats:
    return values if floor is None else np.maximum(values, floor)


def _half_width(alpha: float, degrees: float | None) -> float:
    """An interval's, in standard deviations: normal, or Student's with these degrees of freedom."""
    if degrees is None:
        return _core.normal_upper_quantile(alpha / 2)
    from scipy.special import betaincinv

    # With z of variance 1, (ν − 2)/(ν − 2 + z²) has the law Beta(ν/2, 1/2).
    return float(np.sqrt((degrees - 2) * (1 / betaincinv(degrees / 2, 0.5, alpha) - 1)))


def _bounds(
    centre: Floats,
    deviation: Floats,
    alpha: float,
    transform: Transform | None,
    floor: float | None,
    degrees: float | None,
) -> Floats:
    reach = _half_width(alpha, degrees) * deviation
    centre = _floored(centre, floor)
    ends = _floored(np.array([centre - reach, centre + reach]), floor)
    return ends if transform is None else np.sort(list(map(transform.inverse, ends)), axis=0)


@dataclass(frozen=True, eq=False, kw_only=True)
class Forecast(Result):
    """Forecasts in the series' own units, on the dates that follow it if it has any.

    Attributes
    ----------
    mean, median
        They differ after a transform: the median is the plain inverse, and the mean has the bias
        correction. The law is then skewed, so the mean can lie above a narrow interval.
    lower, upper
        The interval that holds 1 − `alpha`.
    std_error
        The forecast error's standard deviation, on the transformed scale if there is one.
    """

    nobs: int
    steps: int
    alpha: float
    mean: Dated
    median: Dated
    lower: Dated
    upper: Dated
    std_error: Floats
    transform: Transform | None
    description: str
    notes: tuple[str, ...]
    history: Dated = field(repr=False)
    _centre: Floats = field(repr=False)
    _floor: float | None = field(default=None, repr=False)
    _degrees: float | None = field(default=None, repr=False)
    _dynamics: tuple[Arma, Order] | None = field(default=None, repr=False)
    _coefficients: tuple[float, ...] | None = field(default=None, repr=False)
    _model_steps: ModelSteps | None = field(default=None, repr=False)

    def update(self, values: ArrayLike) -> Forecast:
        """The remaining steps, once the first are observed to be `values`. Nothing is fitted again.

        Each new error moves the forecast j steps later by ψⱼ times itself (Box and Jenkins, 1976).
        Where gaps or a short series leave earlier shocks in doubt, the exact filter is used.
        NaN in `values` is a gap, and so is a date that they skip.
        """
        if self._dynamics is None:
            raise InputError(
                "update takes the forecast of one ARIMA model with a constant variance, and not "
                "that of a combination, a rule, a volatility model or a transfer function; "
                "forecast again with the new values"
            )
        sample = read("values", values if np.ndim(values) else np.reshape(values, 1))
        sample = self._with_gaps(sample)
        new = sample.values
        if not 0 < len(new) < self.steps or np.isinf(new).any() or np.isnan(new).all():
            raise InputError(f"values must be from 1 to {self.steps - 1} finite numbers")
        dates, remaining = self._dates_with(sample)
        modelled, seen = new.copy(), ~np.isnan(new)
        if self.transform is not None:
            modelled[seen] = self.transform(new[seen])
        moves, later = self._revision(modelled - self._centre[: len(new)])
        centre = self._centre[len(new) :] + moves[later.of_dates]
        deviation = later.deviation[later.of_dates]
        history = on_dates(np.r_[self.history, new], dates, getattr(self.history, "name", None))
        fields = forecast_fields(
            history, remaining, centre, deviation, self.alpha, self.transform, None, self._floor
        )
        return Forecast(
            **fields,
            description=self.description,
            notes=(),
            _dynamics=self._dynamics,
            _coefficients=self._coefficients,
            _model_steps=self._model_steps and later,
        )

    def _with_gaps(self, new: Sample) -> Sample:
        """Dated values that skip some of the future dates, with NaN at those."""
        future = index_of(self.mean)
        times = new.calendar.times
        if future is None or times is None or future.dtype.kind != times.dtype.kind:
            return new
        places = future.get_indexer(times)
        are_future_dates = len(places) > 0 and places[0] >= 0 and np.all(np.diff(places) > 0)
        if not are_future_dates or places[-1] < len(places):
            return new
        values = np.full(places[-1] + 1, np.nan)
        values[places] = new.values
        absent = date_label(future[np.setdiff1d(np.arange(places[-1]), places)[0]])
        warn(f"values has no row for {absent}; an absent date is taken as a gap")
        return Sample(values, Calendar(future[: len(values)]))

    def _revision(self, errors: Floats) -> tuple[Floats, ModelSteps]:
        """What these errors at the first dates add to each later step, and those steps."""
        assert self._dynamics
        noise, order = self._dynamics
        past, deviation, of_dates = self._model_steps or ModelSteps(
            np.asarray(self.history, float), self.std_error, np.arange(self.steps)
        )
        seen, ahead = np.split(of_dates, [len(errors)])
        errors = means_by_step(errors, seen, seen.max() + 1)
        ahead = np.maximum(ahead - len(errors), 0)
        steps = int(ahead.max()) + 1
        deviation = deviation[:steps]
        if self._coefficients is None:
            moves = by_weights(noise, order, errors, steps)
        else:
            moves, shares = by_filter(self._coefficients, order, past, errors, steps)
            deviation = deviation * shares
        return moves, ModelSteps(np.r_[past, errors], deviation, ahead)

    def _dates_with(self, new: Sample) -> tuple[Dates, Dates]:
        """Those of the history with the new values, which must follow it, and those left ahead."""
        past, future = Calendar.of(index_of(self.history)), index_of(self.mean)
        if past.labels is None or future is None:
            return None, None
        count = len(new.values)
        own = new.calendar
        is_near = (
            past.slack and own.dates is not None and first_mismatch(own, future, past.slack) is None
        )
        if not is_near:
            expected = Sample(new.values, Calendar(future[:count]))
            require_same_dates("values", new, "the forecast", expected)
        before = past.labels if past.times is None else past.times
        return end_to_end([before, future[:count]]), future[count:]

    def interval(self, alpha: float) -> Floats:
        """The lower and the upper ends of the interval at another level."""
        alpha = as_level("alpha", alpha)
        return _bounds(
            self._centre, self.std_error, alpha, self.transform, self._floor, self._degrees
        )

    def to_frame(self) -> pd.DataFrame:
        """A row for each step: mean, median, lower, upper."""
        import pandas as pd

        columns = {
            name: np.asarray(getattr(self, name)) for name in ("mean", "median", "lower", "upper")
        }
        dates = index_of(self.mean)
        return pd.DataFrame(
            columns, index=pd.RangeIndex(1, self.steps + 1, name="step") if dates is None else dates
        )

    def _details(self) -> list[Paragraph]:
        return []

    def _rows(self) -> list[list[str]]:
        """Each step's label, mean, interval and median, to the digits that its width warrants."""
        dates = index_of(self.mean)
        cells = forecast_cells(np.array([self.mean, self.lower, self.upper, self.median]))
        labels = (
            [f"step {i + 1}" for i in range(self.steps)] if dates is None else dates.astype(str)
        )
        return [list(row) for row in zip(labels, *cells, strict=True)]

    def verdict(self) -> str:
        when, mean, lower, upper, _ = self._rows()[-1]
        return (
            f"For {when}, {self.description} forecasts {mean}, "
            f"with a {percent(1 - self.alpha)} interval of {lower} to {upper}."
        )

    def describe(self) -> Report:
        level = percent(1 - self.alpha)
        heads = ["", "forecast", f"lower {level}", f"upper {level}"]
        if self.transform is not None:
            heads.append("median")
        table = Grid([row[: len(heads)] for row in self._rows()], heads)
        return Report("Forecast", self.verdict(), *self.notes, table, *self._details())

    def plot(self, ax: Axes | None = None) -> Axes:
        """A fan chart after the recent past."""
        from ..plots import draw_forecast

        bands = {alpha: self.interval(alpha) for alpha in sorted({self.alpha, 0.2, 0.5})}
        return draw_forecast(ax, self.history, self.mean, bands, f"Forecast by {self.description}")


class ForecastFields(TypedDict):
    """The fields of a `Forecast` that follow from its law."""

    nobs: int
    steps: int
    alpha: float
    mean: Dated
    median: Dated
    lower: Dated
    upper: Dated
    std_error: Floats
    transform: Transform | None
    history: Dated
    _centre: Floats
    _floor: float | None
    _degrees: float | None


def _infinite_from(step: int, transform: Transform | None) -> InputError:
    if is_negative_power(transform):
        fewer = f", or steps={step - 1}" if step > 1 else ""
        return InputError(
            f"the forecast is infinite at step {step}, since the model passes the limit that "
            f"{transform} approaches as the series grows; use a λ of 0 or more{fewer}"
        )
    return InputError(f"the forecast's mean overflows from step {step} on; ask for fewer steps")


def forecast_fields(
    history: Dated,
    dates: Dates,
    centre: Floats,
    deviation: Floats,
    alpha: float,
    transform: Transform | None = None,
    mean: Floats | None = None,
    floor: float | None = None,
    degrees: float | None = None,
) -> ForecastFields:
    """Those fields, from the law's centre and deviation at these `dates`, after any transform.

    `mean` is on the series' own scale, if it is not this law's. Nothing goes below `floor`.
    The law is normal, or Student's if it has `degrees` of freedom.
    """

    def dated(values: Floats) -> Dated:
        return on_dates(values.copy(), dates, getattr(history, "name", None))

    lower, upper = _bounds(centre, deviation, alpha, transform, floor, degrees)
    if mean is None:
        mean = centre if transform is None else transform.mean(centre, deviation)
    median = centre if transform is None else np.asarray(transform.inverse(centre))
    if not np.isfinite(mean).all():
        raise _infinite_from(int(np.isfinite(mean).argmin()) + 1, transform)
    return {
        "nobs": len(history),
        "steps": len(centre),
        "alpha": alpha,
        "mean": dated(_floored(mean, floor)),
        "median": dated(_floored(median, floor)),
        "lower": dated(lower),
        "upper": dated(upper),
        "std_error": deviation,
        "transform": transform,
        "history": history,
        "_centre": centre,
        "_floor": floor,
        "_degrees": degrees,
    }
