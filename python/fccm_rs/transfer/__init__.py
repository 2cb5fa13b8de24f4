"""Transfer-function models: an output driven by inputs through rational lags."""

from ._diagnose import diagnose_transfer
from ._fit import fit_transfer, iterated_gls
from ._inputs import Input
from ._prewhiten import DistributedLag, Prewhitening, distributed_lag, prewhiten
from ._responses import ImpulseResponse, TransferFunction
from ._result import TransferFit
