"""The exact DFT of a pure real tone.

>>> import puretone as pt
>>> complex(pt.bins(pt.Tone(10.4, phase=0.6), 32, k=10).round(6))
(-0.076198+0.369445j)
"""

from importlib import import_module
from typing import TYPE_CHECKING

from . import formulas
from .errors import InputError
from .spectrum import bins
from .sweeps import sweep
from .tone import Tone, samples
from .windows import WindowMetrics, window_metrics

if TYPE_CHECKING:
    from .inverse.check import Diagnosis, check
    from .inverse.estimate import estimate
    from .inverse.measure import Measurement, measure
else:
    # Imported on first use, which keeps them out of the page's start-up.
    _INVERSE = {
        "Diagnosis": "check",
        "check": "check",
        "estimate": "estimate",
        "Measurement": "measure",
        "measure": "measure",
    }

    def __getattr__(name: str) -> object:
        if name not in _INVERSE:
            raise AttributeError(f"module 'puretone' has no attribute {name!r}")
        return getattr(import_module(f"puretone.inverse.{_INVERSE[name]}"), name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *_INVERSE})


__version__ = "0.1.0"

__all__ = [
    "Diagnosis",
    "InputError",
    "Measurement",
    "Tone",
    "WindowMetrics",
    "bins",
    "check",
    "estimate",
    "formulas",
    "measure",
    "samples",
    "sweep",
    "window_metrics",
]
