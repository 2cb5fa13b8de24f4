"""Several checks of one fit, under one verdict."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .._report import Grid, Report, listing, p_equals, percent, probability
from .._validation import Floats
from ..correlation import Correlogram
from ..results import Result
from ..simulation.laws import Empirical, provenance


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

    def _verdict(self) -> str:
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
            f"{self.model} is not adequate ({how}). It fails on "
            f"{listing(list(dict.fromkeys(faults)))}."
        )

    def _report(self) -> Report:
        rows = [
            (
                f.label,
                f"{f.statistic:.4g}",
                probability(f.pvalue),
                probability(f.adjusted_pvalue),
                "fails" * f.reject,
            )
            for f in self.checks.values()
        ]
        source = "Asymptotic p-values"
        if self.reps:
            source = f"P-values from {self.reps:,} draws of the fitted model (seed {self.seed})"
            source += f", beside {self.failed} that failed" * bool(self.failed)
        table = Grid(rows, ("check", "statistic", "p-value", "adjusted", ""))
        return Report(
            "Diagnosis",
            [
                self._verdict(),
                *self.advice,
                table,
                f"{source}; the adjusted ones allow for all {len(rows)} checks.",
                *self.notes,
            ],
        )

    def plot(self, ax: Any = None) -> Any:
        """The residuals, their normal quantile plot and the correlograms, in one figure."""
        from ..plots.diagnostics import draw_diagnosis

        return draw_diagnosis(self, ax)


def _verdict(
    labels: Mapping[str, str], values: Any, pvalues: Any, adjusted: Any, alpha: float
) -> dict[str, Any]:
    rows = zip(labels.items(), values, pvalues, adjusted, strict=True)
    checks = {
        name: Finding(label, float(v), float(p), float(q), bool(q <= alpha))
        for (name, label), v, p, q in rows
    }
    overall = float(min(adjusted))
    return {"checks": checks, "pvalue": overall, "adequate": overall > alpha, "alpha": alpha}


def by_draws(
    labels: Mapping[str, str], values: Any, draws: Floats, alpha: float, seed: int
) -> dict[str, Any]:
    """The verdict's fields from joint draws of upper-tail statistics, a row for each.

    Each p-value is referred to the law of the smallest (Westfall and Young, 1993), which allows
    exactly for how the checks overlap.
    """
    usable = ~np.isnan(draws).any(axis=0)
    law = Empirical(np.where(usable, draws[0], np.nan), seed=seed)
    pooled = np.c_[values, draws[:, usable]]
    shares = np.array(
        [(len(row) - np.searchsorted(np.sort(row), row)) / len(row) for row in pooled]
    )
    adjusted = (shares.min(axis=0) <= shares[:, :1]).mean(axis=1)
    fields = _verdict(labels, values, shares[:, 0], adjusted, alpha)
    return fields | provenance(law, fields["pvalue"]) | {"method": "simulate"}


def by_pvalues(
    labels: Mapping[str, str], values: Any, pvalues: Any, alpha: float
) -> dict[str, Any]:
    """The verdict's fields from separate p-values, adjusted as Šidák (1967) does."""
    adjusted = [
        1 - (1 - pvalue) ** len(labels) if pvalue > 1e-9 else pvalue * len(labels)
        for pvalue in pvalues
    ]
    return _verdict(labels, values, pvalues, adjusted, alpha) | {"method": "asymptotic"}


def failures(fields: Mapping[str, Any]) -> set[str]:
    """The names of the checks that reject."""
    return {name for name, finding in fields["checks"].items() if finding.reject}
