"""Hypothesis strategies for series and models."""

import fccm_rs as fc
import numpy as np
from hypothesis import strategies as st

seeds = st.integers(0, 2**32)
forms = st.sampled_from(["box-pierce", "ljung-box"])


@st.composite
def series(draw, min_size=15, max_size=300):
    """Noise, a walk or a noisy line, with light or heavy tails."""
    rng, n = np.random.default_rng(draw(seeds)), draw(st.integers(min_size, max_size))
    noise = rng.standard_t(draw(st.sampled_from([2, 30])), n)
    shape = draw(st.sampled_from([noise, noise.cumsum(), noise + 0.3 * np.arange(n)]))
    return shape + draw(st.sampled_from([0.0, 50.0]))


@st.composite
def stable(draw, max_order=3, bound=0.85):
    """AR coefficients with every root outside the unit circle, from partial autocorrelations."""
    ar = np.zeros(0)
    for partial in draw(st.lists(st.floats(-bound, bound), max_size=max_order)):
        ar = np.append(ar - round(partial, 3) * ar[::-1], round(partial, 3))
    return ar


@st.composite
def models(draw, max_order=3, bound=0.85, seasonal=True):
    """Stationary and invertible models."""
    period = draw(st.sampled_from([1, 4, 12])) if seasonal else 1
    yearly = stable(int(period > 1), bound)
    plain = stable(max_order, bound)
    return fc.Arma(draw(plain), -draw(plain), draw(yearly), -draw(yearly), period)
