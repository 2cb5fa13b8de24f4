"""One self-contained page on a series."""

from __future__ import annotations

import base64
import html
import io
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from numpy.typing import ArrayLike

from .. import _core
from .._base.files import PathLike, as_path, require_writable, write_whole
from .._base.intake import as_absent, read
from .._base.text import Report, Verbatim, facts, paragraphs_html
from .._base.timeline import Absent
from .._base.validation import as_level, as_seed, as_text, index_of
from .._base.warning import silenced
from ..errors import FccmWarning, InputError
from ..forecasting import Transform
from ..goodness_of_fit import Diagnosis
from ..identification import Identification, identify
from ..results import Result
from ..unit_root import TrendResult, trend_test
from ._backtest import Backtest, backtest
from ._forecast import ArimaForecast, forecast

_STYLE = """
body{font:16px/1.5 system-ui,sans-serif;color:#1b2a41;background:#fff;max-width:62rem;margin:0
auto;padding:1rem} h1{font-size:1.7rem;line-height:1.2}h2{border-top:1px solid
#d5dae2;margin-top:2rem;padding-top:1rem}
h1,p,li,td{overflow-wrap:break-word}p,li{max-width:46rem}li{margin:.4rem 0}
.plots{display:grid;grid-template-columns:repeat(auto-fill,minmax(min(24rem,100%),1fr));gap:.5rem
1.5rem} img{width:100%;height:auto}.wide,pre{overflow-x:auto;margin:1rem
0}pre{font-size:.85rem;background:#f3f5f8;padding:.6rem}
table{border-collapse:collapse;font-size:.9rem;font-variant-numeric:tabular-nums}
td,th{padding:.2rem .6rem;border-bottom:1px solid
#e4e8ee;vertical-align:top}summary{cursor:pointer;color:#a8481b}
"""
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"


@dataclass(frozen=True, eq=False, kw_only=True)
class SeriesReport(Result):
    """The outcome of `report`: the page as `html`, and the results that it shows."""

    title: str
    nobs: int
    settings: dict[str, str]
    trend: TrendResult
    identification: Identification
    forecast: ArimaForecast
    html: str = field(repr=False)
    backtest: Backtest | None = None

    def describe(self) -> Report:
        return Report(self.title, *_findings(self.trend, self.forecast))


def _findings(trend: TrendResult, ahead: ArimaForecast) -> list[str]:
    checks = [ahead.diagnosis.verdict()] if ahead.diagnosis else []
    return [trend.verdict(), *checks, ahead.verdict()]


def _plots(draw: Callable[[Any], Any], *descriptions: str) -> str:
    """Each panel as a picture of its own, so that they stack legibly on a narrow screen."""
    import matplotlib
    from matplotlib.figure import Figure

    figures = [Figure((5.4, 3.4), layout="constrained") for _ in descriptions]
    panels = [figure.add_subplot() for figure in figures]
    draw(panels if len(panels) > 1 else panels[0])
    images = []
    for figure, description in zip(figures, descriptions, strict=True):
        with matplotlib.rc_context({"svg.hashsalt": "fccm", "svg.fonttype": "path"}):
            figure.savefig(picture := io.BytesIO(), format="svg", metadata={"Date": None})
        images.append(
            f'<img alt="{description}" '
            f'src="data:image/svg+xml;base64,{base64.b64encode(picture.getvalue()).decode()}">'
        )
    return f'<div class="plots">{"".join(images)}</div>'


def _section(
    heading: str,
    result: TrendResult | Identification | Diagnosis | ArimaForecast | Backtest,
    *panels: str,
    opened: bool = False,
) -> str:
    blocks = result.describe().blocks
    lead = next((i for i, block in enumerate(blocks) if not isinstance(block, str)), len(blocks))
    summary = f"<details{' open' if opened else ''}><summary>The figures</summary>"
    figures = f"{summary}{paragraphs_html(blocks[lead:])}</details>"
    plots = _plots(result.plot, *panels)
    return f"<h2>{heading}</h2>{paragraphs_html(blocks[:lead])}{plots}{figures}"


def _page(
    title: str,
    settings: Mapping[str, str],
    repeat: str,
    trend: TrendResult,
    found: Identification,
    diagnosis: Diagnosis,
    ahead: ArimaForecast,
    past: Backtest,
) -> str:
    from ..plots import draw_series

    dates = index_of(ahead.history)
    transform = ahead.transform
    extent = f"{ahead.nobs:,} observations."
    if dates is not None:
        first, last = (str(date).removesuffix(" 00:00:00") for date in dates[[0, -1]])
        extent = f"{ahead.nobs:,} observations, from {first} to {last}."
    if transform is not None:
        extent += f" The tests and the model describe {transform} of the series;"
        extent += " the forecast is in its own units."
    correlograms = [f"Correlogram: {name}" for name in diagnosis.correlograms]
    checks = ["The residuals", "Their normal quantiles", *correlograms]
    rivals = ["The series and its line", "Correlogram of a random walk", "Correlogram of a line"]
    findings = "".join(f"<li>{html.escape(line)}</li>" for line in _findings(trend, ahead))
    sections = [
        f"<h1>{html.escape(title)}</h1><ul>{findings}</ul>",
        f"<h2>The series</h2>{paragraphs_html([extent])}",
        _plots(lambda ax: draw_series(ahead.history, ax), "The series over time"),
        _section("Is the trend stochastic or deterministic?", trend, *rivals),
        _section("Which model?", found, "The residual cross-correlogram"),
        _section("Is the model right?", diagnosis, *checks),
        _section("What comes next?", ahead, "The forecast and its intervals", opened=True),
        _section("How would it have done?", past, "The errors at each step ahead"),
        "<h2>To repeat this</h2>",
        paragraphs_html([Verbatim(repeat), facts(list(settings.items()))]),
    ]
    body = "\n".join(sections)
    return (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8"><meta name="viewport" '
        'content="width=device-width,initial-scale=1">'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}"><link rel="icon" '
        'href="data:,">'
        f"<title>{html.escape(title)}</title><style>{_STYLE}</style></head>\n<body>{body}</body></html>\n"
    )


def report(
    z: ArrayLike,
    path: PathLike | None = None,
    *,
    title: str | None = None,
    steps: int | None = None,
    period: int | None = None,
    absent: Absent = "gap",
    transform: Transform | str | None = "auto",
    alpha: float = 0.05,
    seed: int | None = None,
    threads: int | None = None,
    command: str | None = None,
) -> SeriesReport:
    """One page with the trend verdict, the model, its checks, a forecast and a backtest.

    The page is written to `path`, if given, whole or not at all, and needs no network. The options
    are those of `forecast`. `command` is how the page says that it can be made again.

    >>> import fccm_rs as fc
    >>> page = fc.report(fc.load_example("airline")["passengers"], "airline.html")
    >>> page.forecast.model.name
    'ARIMA(0,1,1)(0,1,1)[12]'
    """
    target = None if path is None else as_path("path", path)
    title = as_text("title", title)
    command = as_text("command", command)
    seed = as_seed(seed)
    alpha = as_level("alpha", alpha)
    if target:
        require_writable(target)
    sample = read("z", z)
    series, name = sample.dated(), sample.name
    _core.check_series("z", sample.values, 20, False)
    shared: dict[str, Any] = {"period": period, "transform": transform, "alpha": alpha}
    shared |= {} if as_absent(absent) == "gap" else {"absent": absent}
    ahead = forecast(series, steps, seed=seed, threads=threads, **shared)
    if ahead.model is None or ahead.diagnosis is None:
        raise InputError("z has too little noise for a report; forecast can still continue it")
    with silenced(FccmWarning):  # the forecast has said what the dates lack
        past = backtest(series, min(ahead.steps, len(series) // 3), **shared)
    tested = ahead.history if absent == "zero" else series
    modelled = tested if ahead.transform is None else ahead.transform(tested)
    trend = trend_test(
        modelled,
        period=period,
        transform=None,
        alpha=alpha,
        seed=seed,
        threads=threads,
        progress=False,
    )
    found = identify(ahead.model, alpha=alpha)
    title = title or ("Time-series report" if name in (None, "") else f"Report on {name}")
    options = {"steps": ahead.steps, **shared, "seed": seed}
    settings = {key: str(value) for key, value in options.items() if value is not None} | {
        "fccm-rs": _core.__version__
    }
    repeat = (
        command
        or f"fccm_rs.report(z, {', '.join(f'{key}={value!r}' for key, value in options.items())})"
    )
    page = _page(title, settings, repeat, trend, found, ahead.diagnosis, ahead, past)
    if target:
        write_whole(target, page.encode(errors="replace"))
    return SeriesReport(
        title=title,
        nobs=ahead.nobs,
        settings=settings,
        trend=trend,
        identification=found,
        forecast=ahead,
        html=page,
        backtest=past,
    )
