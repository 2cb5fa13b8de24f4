"""Why the other tests may point away from `trend_test`'s verdict."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from .._base.text import listing, p_equals, percent
from ..arma import Arma
from ..simulation import Design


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


def disagreements(
    reject: bool, pvalue: float, noise: Arma, evidence: Mapping[str, Any]
) -> Iterator[str]:
    """A sentence for each disagreement, from the verdict and the noise that it was drawn under."""
    leanings = {name: leaning(name, test) for name, test in evidence.items()}
    against = "random walk" if reject else "linear trend"
    others = [name for name in ("tmin", "qmin", "adf", "dfgls") if leanings.get(name) == against]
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
            f"({p_equals(test.pvalue)}). A break passes for a unit root in the other tests: "
            "if something happened then, model it."
        )
    if sum(noise.ar) > 0.9:
        yield (
            "The changes are very persistent themselves; "
            "integration_order tests for a second unit root."
        )
