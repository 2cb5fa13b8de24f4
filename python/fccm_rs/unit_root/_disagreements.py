"""Why the other tests may point away from `trend_test`'s verdict."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from typing import Any

from .._base.text import listing, p_equals, percent
from .._base.validation import Dated
from .._base.warning import silenced
from ..arma import Arma
from ..errors import InputError, SizeWarning
from ..results import TestResult
from ..simulation import Design
from ._adf import adf_test
from ._dfgls import dfgls_test
from ._kpss import kpss_test
from ._qmin import qmin_test
from ._tmin import tmin_test
from ._zivot_andrews import zivot_andrews_test

_QMIN_REPS = 199


def short_title(name: str) -> str:
    return "ADF" if name == "adf" else Design.titles[name]


def leaning(name: str, test: Any) -> str:
    """What one test points to."""
    if name in ("tmin", "qmin"):
        return str(test.conclusion)
    if name == "zivot-andrews":
        return "broken line" if test.reject else "random walk"
    return "linear trend" if test.reject != (name == "kpss") else "random walk"


def _subject(names: list[str], verb: str) -> str:
    return (
        f"{listing([short_title(name) for name in names])} {verb}{'s' if len(names) == 1 else ''}"
    )


_BORDERLINE = 0.25


def disagreements(
    kind: str, pvalue: float, noise: Arma, evidence: Mapping[str, Any], season: str
) -> Iterator[str]:
    """A sentence for each disagreement, from the verdict and the noise that it was drawn under."""
    reject = kind not in ("random walk", "undecided")
    leanings = {name: leaning(name, test) for name, test in evidence.items()}
    against = "random walk" if reject else "linear trend"
    others = [name for name in ("tmin", "qmin", "adf", "dfgls") if leanings.get(name) == against]
    if kind == "broken line":
        if others:
            yield f"{_subject(others, 'keep')} the unit root, as tests that allow no break will."
        return
    if reject:
        if others:
            yield (
                f"{_subject(others, 'keep')} the unit root. "
                "With few observations or many lags, that is often for want of power."
            )
        if leanings.get("kpss") == "random walk":
            yield (
                "KPSS rejects stationarity, which it does too often when the noise is persistent. "
                "A break, or a small random walk under large noise, would also explain it."
            )
        elif sum(noise.ma) < -0.4 and pvalue > 0.01:
            yield "A small random walk under large noise would look much the same at this length."
        return
    if others:
        reason = "This is a borderline case, and a longer series would settle it."
        if pvalue > _BORDERLINE:
            reason = "Those tests allow for neither a wandering season nor every kind of noise."
        if noise.acf(1)[1] < -0.1:
            reason = (
                "The changes are negatively autocorrelated, "
                "and then a true unit root is rejected too often."
            )
        elif others == ["qmin"]:
            reason = (
                "On data like these it rejects a true unit root "
                f"{percent(evidence['qmin'].actual_size)} of the time."
            )
        yield f"{_subject(others, 'point')} to a line. {reason}"
    if leanings.get("zivot-andrews") == "broken line":
        test = evidence["zivot-andrews"]
        yield (
            f"Zivot-Andrews prefers a line with one break {test.where()} "
            f"({p_equals(test.pvalue)}), but it rejects a walk that has a break too often. "
            "If something happened then, pass that date as breaks."
        )
    if sum(noise.ar) > 0.9 and season != "wandering":
        yield (
            "The changes are very persistent themselves; "
            "integration_order tests for a second unit root."
        )


def other_tests(z: Dated, alpha: float, seed: int | None) -> dict[str, TestResult]:
    """The usual tests of a unit root against a line, by name."""
    reps = max(_QMIN_REPS, round(1 / alpha))
    tests: dict[str, Callable[[], TestResult]] = {
        "tmin": lambda: tmin_test(z, alpha=alpha),
        "qmin": lambda: qmin_test(z, alpha=alpha, reps=reps, seed=seed, threads=1, progress=False),
        "adf": lambda: adf_test(z, "ct", alpha=alpha),
        "dfgls": lambda: dfgls_test(z, "ct", alpha=alpha),
        "kpss": lambda: kpss_test(z, "ct", alpha=alpha),
        "zivot-andrews": lambda: zivot_andrews_test(z, "ct", alpha=alpha),
    }
    found = {}
    for name, test in tests.items():
        with (
            silenced(SizeWarning),
            suppress(InputError),
        ):  # one whose own model fits exactly has no statistic
            found[name] = test()
    return found
