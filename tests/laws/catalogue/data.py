"""The seeded series of the catalogue.

They are whole numbers, which every container holds exactly, with shocks of about 100.
"""

import fccm_rs as fc
import numpy as np
import pandas as pd

NOBS = 80
_TIME = np.arange(NOBS)


def observed(values, level=5000):
    """They are read-only, so that a faulty function cannot spoil them for the next."""
    whole = np.round(level + 100 * np.asarray(values))
    whole.flags.writeable = False
    return whole


def _noise(seed, nobs=NOBS, **model):
    return fc.Arma(**model).simulate(nobs, seed=seed)


WHITE = observed(_noise(1))
STEADY = observed(_noise(2, ar=[0.6], ma=[0.3]))
WALK = observed(np.cumsum(0.1 + _noise(3, ma=[-0.4, 0.3])))
SEASONAL = observed(_noise(4, ar=[0.5]) + np.resize([3, 0, -1, -2], NOBS))
SHIFTED = observed(_noise(5, ar=[0.3]) + 3 * (_TIME >= 30) - 3 * (_TIME >= 60))
SPIKED = observed(_noise(6, ar=[0.6]) + 15 * (_TIME == 70))
GROWING = observed(10 * np.exp(np.cumsum(0.05 + 0.05 * _noise(7))), level=0)
VOLATILE = observed(fc.Stationary(innovations=fc.Innovations(garch=(0.25, 0.65))).simulate(300))

_drivers = _noise(8, NOBS + 32, ar=[0.5])
DRIVER = observed(_drivers[2 : NOBS + 2])
DRIVER_AHEAD = observed(_drivers[NOBS + 2 :])
DRIVEN = observed(2 * fc.Arma(ar=[0.5]).filter(_drivers[:NOBS]) + _noise(9, ar=[0.4]))
"""It follows `DRIVER` two periods later."""

PAIR = np.c_[DRIVER, DRIVEN]
_common = np.cumsum(_noise(10))
COINTEGRATED = observed(
    np.c_[_common + _noise(11, ar=[0.5]), _common + _noise(12), np.cumsum(_noise(13, ma=[0.5]))]
)
PANEL = observed(np.column_stack([_noise(seed, 40, ar=[0.7]) for seed in (14, 15, 16)]))


def with_an_absent_date(values):
    return pd.Series(values, pd.period_range("2000", periods=len(values), freq="Y")).drop(
        pd.Period("2020", "Y")
    )


LONG = pd.DataFrame(
    {
        "land": np.repeat(["a", "b", "c"], 40),
        "half": np.tile(np.repeat(["early", "late"], 20), 3),
        "day": np.tile(pd.date_range("2020-01-01", periods=40), 3),
        "backwards": np.tile(pd.date_range("2020-01-01", periods=40)[::-1], 3),
        "y": PANEL.T.ravel(),
        "x": PANEL[::-1].T.ravel(),
    }
)
"""A long frame whose key, date and value could each be another column."""
