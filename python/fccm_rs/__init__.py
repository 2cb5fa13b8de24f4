"""Is the trend stochastic or deterministic, and is the model right?

Importing the package loads NumPy and the Rust extension. Each name in `__init__.pyi` loads its own
package, and whatever that needs, on first use.
"""

import sys

import lazy_loader
import numpy  # the extension borrows its arrays

from ._core import __version__
from ._moved import OldPaths

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
__all__.remove("__version__")
sys.meta_path.append(OldPaths())
