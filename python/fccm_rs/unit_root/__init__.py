"""Tests that tell a stochastic trend from a deterministic one."""

from ._adf import Adf, adf_test
from ._breaks import BaiPerron, BreaksResult, find_breaks
from ._breitung import Breitung, breitung_test
from ._classical import MAX_LAGS, SELECT
from ._dfgls import DfGls, dfgls_test
from ._diagnostic import TrendDiagnostic, trend_diagnostic
from ._fractional import FractionalOrder, fractional_difference, fractional_order
from ._hegy import Hegy, HegyResult, hegy_test
from ._integration import IntegrationOrder, differences_needed, integration_order
from ._kpss import Kpss, kpss_test
from ._lee_strazicich import LeeStrazicich, LeeStrazicichResult, lee_strazicich_test
from ._perron import Perron, perron_test
from ._phillips_perron import PhillipsPerron, pp_test
from ._qmin import Qmin, QminResult, qmin_test
from ._result import UnitRootResult
from ._sequence import AdfRegression, UnitRootSequence, adf_regression, unit_root_sequence
from ._ta import Ta, TaResult, ta_test
from ._tmin import Tmin, TminResult, tmin_test
from ._trend import TrendTest, trend_test
from ._trend_result import TrendResult, when
from ._zivot_andrews import ZivotAndrews, ZivotAndrewsResult, zivot_andrews_test

TESTS = (
    TrendTest,
    Tmin,
    Ta,
    Qmin,
    Adf,
    DfGls,
    PhillipsPerron,
    Kpss,
    ZivotAndrews,
    Perron,
    Breitung,
    LeeStrazicich,
    Hegy,
    BaiPerron,
)
