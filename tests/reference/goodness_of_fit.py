"""Statistics of a fitted ARMA model; e holds its whitened residuals, and n is their number."""

import numpy as np
from scipy.special import ndtri

from . import arma
from .correlation import acf, pacf


def _weighted_squares(r, n):
    """n (n + 2) sum_{k>=1} r_k^2 / (n - k)."""
    return n * (n + 2) * sum(r[k] ** 2 / (n - k) for k in range(1, len(r)))


def _log_determinant(e, m):
    """log |R_m|, where R_m has m + 1 rows and r_|i-j| in row i and column j."""
    i = np.arange(m + 1)
    return np.linalg.slogdet(acf(e, m)[np.abs(i[:, None] - i)])[1]


def box_pierce(e, m):
    """n sum_{k=1..m} r_k^2."""
    return len(e) * np.sum(acf(e, m)[1:] ** 2)


def ljung_box(e, m):
    """n (n + 2) sum_{k=1..m} r_k^2 / (n - k)."""
    return _weighted_squares(acf(e, m), len(e))


def mcleod_li(e, m):
    """Ljung-Box on the squares of the centred residuals."""
    return ljung_box((e - e.mean()) ** 2, m)


def monti(e, m):
    """Ljung-Box with partial autocorrelations."""
    return _weighted_squares(pacf(e, m), len(e))


def pena_rodriguez(e, m):
    """n (1 - |R_m|^(1/m)): Rivera (2017), equation 3.8."""
    return len(e) * (1 - np.exp(_log_determinant(e, m) / m))


def pena_rodriguez_log(e, m):
    """-n log |R_m| / (m + 1): Rivera (2017), equation 3.9."""
    return -len(e) * _log_determinant(e, m) / (m + 1)


def generalized_variance(e, m):
    """-3 n log |R_m| / (2 m + 1)."""
    return -3 * len(e) * _log_determinant(e, m) / (2 * m + 1)


def pena_rodriguez_gamma(m, k):
    """The shape and the rate of the gamma law of equation 3.8, after k coefficients."""
    below = 2 * (m + 1) * (2 * m + 1) - 12 * m * k
    return 3 * m * (m + 1 - 2 * k) ** 2 / (2 * below), 3 * m * (m + 1 - 2 * k) / below


def pena_rodriguez_log_gamma(m, k):
    """The same for equation 3.9."""
    below = 2 * m * (2 * m + 1) - 12 * (m + 1) * k
    return 3 * (m + 1) * (m - 2 * k) ** 2 / (2 * below), 3 * (m + 1) * (m - 2 * k) / below


def _royston_weights(n):
    """Normal scores of unit length, the two at each end corrected by polynomials; n > 5."""
    m, u = ndtri((np.arange(1, n + 1) - 0.375) / (n + 0.25)), n**-0.5
    ends = m[-2:] / np.sqrt(m @ m)
    ends[0] += np.polyval([-3.582633, 5.682633, -1.752461, -0.293762, 0.042981, 0], u)
    ends[1] += np.polyval([-2.706056, 4.434685, -2.071190, -0.147981, 0.221157, 0], u)
    inner = m[2:-2]
    return np.r_[-ends[::-1], inner * np.sqrt((1 - 2 * ends @ ends) / (inner @ inner)), ends]


def shapiro_wilk(e):
    """(sum a_i e_(i))^2 / sum (e_t - mean e)^2."""
    e = e - e.mean()
    return (_royston_weights(len(e)) @ np.sort(e)) ** 2 / (e @ e)


def gaussian_arma(e):
    """Shapiro-Wilk with sum_{h=1..n-1} |gamma_h| added below: Rivera (2017), equation 5.8."""
    e, n = e - e.mean(), len(e)
    dependence = sum(abs(e[:-h] @ e[h:]) for h in range(1, n)) / n
    return (_royston_weights(n) @ np.sort(e)) ** 2 / (e @ e + dependence)


def jarque_bera(e):
    """n (skewness^2 / 6 + (kurtosis - 3)^2 / 24)."""
    u = (e - e.mean()) / e.std()
    return len(e) * (np.mean(u**3) ** 2 / 6 + (np.mean(u**4) - 3) ** 2 / 24)


def detrended(z, trend):
    """z less the least-squares fit of the trend's terms."""
    t = np.arange(len(z))
    return z if trend == "n" else z - np.polyval(np.polyfit(t, z, len(trend) - 1), t)


def spectral_variance(phi, theta, sigma2, noise):
    """The model's variance over the mean square of the detrended series."""
    return sigma2 * arma.autocovariances(phi, theta, 0)[0] / np.mean(noise**2)


def chow_breakpoint(whole, first, second, n, k):
    """F from the sums of squares of n points and of their two parts, with k parameters each."""
    return (whole - first - second) / k / ((first + second) / (n - 2 * k))


def chow_forecast(whole, first, n, split, k):
    """F from the sums of squares of n points and of the first `split`."""
    return (whole - first) / (n - split) / (first / (split - k))


def frequencies(n):
    """2 pi j / n for j = 1..(n - 1) // 2."""
    return 2 * np.pi * np.arange(1, (n - 1) // 2 + 1) / n


def periodogram(z):
    """|sum_t z_t exp(-i w t)|^2 / (2 pi n) at the Fourier frequencies."""
    n = len(z)
    return np.abs(np.exp(-1j * np.outer(frequencies(n), np.arange(n))) @ z) ** 2 / (2 * np.pi * n)


def _relative(e):
    """J: the periodogram over its mean."""
    ordinates = periodogram(e)
    return ordinates / ordinates.mean()


def _windows(x, w):
    """Offsets d = -w..w, weights in (w + 1)^2 - d^2, and rows x_{j+d} mirrored at the ends."""
    d, padded = np.arange(-w, w + 1), np.pad(x, w, "symmetric")
    weights = (w + 1) ** 2 - d**2
    return d, weights / weights.sum(), np.array([padded[j + w + d] for j in range(len(x))])


def smoothed(x, w):
    """The weighted mean of each value and its w neighbours on each side."""
    _, weights, rows = _windows(x, w)
    return rows @ weights


def cumulative_periodogram(e):
    """max |cumsum(J - 1)| / sqrt(N)."""
    j = _relative(e)
    return np.abs(np.cumsum(j - 1)).max() / np.sqrt(len(j))


def paparoditis(e, w):
    """4 pi sqrt(2 (w + 1) / n) sum (smoothed J - 1)^2."""
    return 4 * np.pi * np.sqrt(2 * (w + 1) / len(e)) * np.sum((smoothed(_relative(e), w) - 1) ** 2)


def fan_zhang(e, w):
    """sum J - J exp(-a) - a, where (a, b) minimise sum_d weight (a + b d + J exp(-a - b d))."""
    j = _relative(e)
    d, weights, rows = _windows(j, w)
    # Given b, exp(a) = sum weight J exp(-b d). That is convex in b, so bisect on its slope.
    low, high = np.full(len(j), -300 / w), np.full(len(j), 300 / w)
    for _ in range(70):
        b = (low + high) / 2
        terms = weights * rows * np.exp(-np.outer(b, d))
        falling = terms @ d > 0
        low, high = np.where(falling, b, low), np.where(falling, high, b)
    a = np.log(terms.sum(axis=1))
    return np.sum(j - j * np.exp(-a) - a)


def anderson(phi, theta, z):
    """The Kolmogorov-Smirnov and Cramer-von Mises distances between the spectral distributions."""
    p, sample = arma.spectrum(phi, theta, frequencies(len(z))), periodogram(z)
    p = p / p.sum()
    gaps, s = np.cumsum(sample / sample.sum() - p), p @ p
    return np.abs(gaps).max() / np.sqrt(s), np.sum(gaps**2 * p**2) / s**2


def fccm(phi, theta, factors, e, lags):
    """The gains in explained squares and in rank when the psi weights join the coefficients.

    `factors` pairs each polynomial factor of the model with the lags that have a coefficient.
    """
    n, longest = len(e), max(len(phi), len(theta)) - 1
    size = min(2 * (lags + longest) + 10, n - 1)
    s = np.sqrt((n - np.arange(1, size + 1)) / (n * (n + 2)))
    y = acf(e, size)[1:] / s

    def column(weights, lag):
        return s * [weights[m - lag] if m >= lag else 0.0 for m in range(1, size + 1)]

    def explained(columns):
        if not columns:
            return 0.0, 0
        x = np.column_stack(columns)
        beta, _, rank, _ = np.linalg.lstsq(x, y, rcond=1e-11)
        return np.sum((x @ beta) ** 2), rank

    fitted = [column(arma.psi(f, [1.0], size), lag) for f, used in factors for lag in used]
    psi = arma.psi(phi, theta, size)
    before = explained(fitted)
    after = explained(fitted + [column(psi, k) for k in range(1, lags + 1)])
    return after[0] - before[0], after[1] - before[1]
