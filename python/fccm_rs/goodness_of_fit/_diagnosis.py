"""Several checks of one fit, under one verdict."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .. import _core
from .._base.text import Grid, Report, listing, p_equals, percent, probability
from .._base.validation import Floats
from ..correlation import Correlogram
from ..results import Result
from ..simulation import Law, Provenance


@dataclass(frozen=True)
class Finding:
    """One check. `adjusted_pvalue` allows for the others beside it, and decides `reject`."""

    label: str
    statistic: float
    pvalue: float
    adjusted_pvalue: float
    reject: bool


@dataclass(frozen=True, eq=False, kw_only=True)
class Diagnosis(Result):
    """The outcome of `diagnose`.

    Attributes
    ----------
    pvalue, adequate
        The overall verdict. A right model fails it `alpha` of the time, over all the checks.
    checks
        Each check's `Finding`, by name.
    advice, notes
        What to try next, and what else deserves a look, such as roots near the unit circle.
    mend
        For a transfer function: "transfer function", "noise" or None.
    stable
        For a vector model: whether its roots, bar a VECM's unit roots, lie outside the unit circle.
        An unstable model is never adequate.
    residuals, correlograms
        What `plot` draws.
    """

    model: str
    nobs: int
    alpha: float
    method: str
    pvalue: float
    adequate: bool
    checks: dict[str, Finding]
    advice: tuple[str, ...]
    notes: tuple[str, ...]
    mend: str | None = None
    stable: bool | None = None
    reps: int | None = None
    seed: int | None = None
    std_error: float | None = None
    failed: int = 0
    residuals: Any = field(repr=False)
    correlograms: dict[str, Correlogram] = field(repr=False)

    def verdict(self) -> str:
        how = f"overall {p_equals(self.pvalue)}, level {percent(self.alpha)}"
        if self.adequate:
            return f"{self.model} passes: no check finds a fault ({how})."
        faults = [
            finding.label.split(" (")[0] for finding in self.checks.values() if finding.reject
        ]
        if not faults:
            return (
                f"{self.model} is not adequate: it is unstable, though its residuals pass ({how})."
            )
        return (
            f"{self.model} is not adequate ({how}). "
            f"It fails on {listing(list(dict.fromkeys(faults)))}."
        )

    def describe(self) -> Report:
        rows = self.checks.values()
        source = "Asymptotic p-values"
        if self.reps:
            source = f"P-values from {self.reps:,} draws of the fitted model (seed {self.seed})"
            source += f", beside {self.failed} that failed" if self.failed else ""
        table = Grid.by_columns(
            ("check", (row.label for row in rows)),
            ("statistic", (f"{row.statistic:.4g}" for row in rows)),
            ("p-value", (probability(row.pvalue) for row in rows)),
            ("adjusted", (probability(row.adjusted_pvalue) for row in rows)),
            ("", ("fails" if row.reject else "" for row in rows)),
        )
        return Report(
            "Diagnosis",
            self.verdict(),
            *self.advice,
            table,
            f"{source}; the adjusted ones allow for all {len(rows)} checks.",
            *self.notes,
        )

    def plot(self, ax: Any = None) -> Any:
        """The residuals, their normal quantile plot and the correlograms, in one figure."""
        from ..plots import draw_residuals, title

        verdict = "passes" if self.adequate else "not adequate"
        heading = f"{self.model}: {verdict} ({p_equals(self.pvalue)})"
        found = draw_residuals(ax, self.residuals, list(self.correlograms), heading)
        for one, (name, correlogram) in zip(found[2:], self.correlograms.items(), strict=False):
            title(correlogram.plot(one), name)
        return found


class Verdict(Provenance):
    """The fields of a `Diagnosis` that follow from its checks."""

    checks: dict[str, Finding]
    pvalue: float
    adequate: bool
    alpha: float
    method: str


def _verdict(
    labels: Mapping[str, str],
    values: Iterable[float],
    pvalues: Iterable[float],
    adjusted: Sequence[float],
    alpha: float,
) -> Verdict:
    rows = zip(labels.items(), values, pvalues, adjusted, strict=True)
    checks = {name: Finding(label, float(v), p, q, q <= alpha) for (name, label), v, p, q in rows}
    overall = min(adjusted)
    adequate = overall > alpha
    return Verdict(
        checks=checks, pvalue=overall, adequate=adequate, alpha=alpha, method="asymptotic"
    )


def by_draws(
    labels: Mapping[str, str], values: Sequence[float], draws: Floats, alpha: float, seed: int
) -> Verdict:
    """The verdict from joint draws of upper-tail statistics, a row for each."""
    law = Law.empirical(np.where(np.isnan(draws).any(axis=0), np.nan, draws[0]), False, seed)
    verdict = _verdict(labels, values, *_core.westfall_young(values, draws.ravel("F")), alpha)
    return {**verdict, **law.provenance(verdict["pvalue"]), "method": "simulate"}


def by_pvalues(
    labels: Mapping[str, str], values: Sequence[float], pvalues: Sequence[float], alpha: float
) -> Verdict:
    """The verdict from separate p-values."""
    return _verdict(labels, values, pvalues, _core.sidak(pvalues), alpha)


def failures(verdict: Verdict) -> set[str]:
    """The names of the checks that reject."""
    return {name for name, finding in verdict["checks"].items() if finding.reject}
