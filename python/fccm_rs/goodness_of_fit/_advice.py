"""What to tell the user about a fit that fails a check, or only just passes."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..arma import Arma

ARCH_ADVICE = (
    "The variance changes over time: try fit_volatility, or logs if the series is not in them."
)
MEAN_ADVICE = "The residuals do not centre on zero: add a constant."
NORMALITY_ADVICE = (
    "The shocks are not Gaussian, so intervals will be off: look for outliers, or try a transform."
)


def root_notes(noise: Arma) -> Iterator[str]:
    """Sentences on roots near the unit circle and on pairs that nearly cancel."""
    for kind, ar, ma in [
        ("", noise.ar, noise.ma),
        ("seasonal ", noise.seasonal_ar, noise.seasonal_ma),
    ]:
        poles = np.roots([1, *np.negative(ar)])
        zeros = np.roots([1, *ma])
        if len(poles) and len(zeros) and (gap := np.abs(poles[:, None] - zeros).min()) < 0.1:
            yield (
                f"A {kind}AR root and an MA root nearly cancel ({gap:.2f} apart): drop one of each."
            )
            continue
        for part, roots, cure in [("AR", poles, "too few"), ("MA", zeros, "too many")]:
            if len(roots) and abs(nearest := roots[np.argmax(np.abs(roots))]) > 0.95:
                hint = f", a sign of {cure} {kind}differences" if abs(nearest - 1) < 0.1 else ""
                yield (
                    f"An inverse {kind}{part} root of modulus {abs(nearest):.3f} is near the unit "
                    f"circle{hint}."
                )
