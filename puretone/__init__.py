"""The exact DFT of a pure real tone.

>>> import puretone as pt
>>> complex(pt.bins(pt.Tone(10.4, phase=0.6), 32, k=10).round(6))
(-0.076198+0.369445j)
"""

from . import formulas
from .errors import InputError
from .inverse.check import Diagnosis, check
from .inverse.estimate import estimate
from .inverse.measure import Measurement, measure
from .spectrum import bins
from .sweeps import sweep
from .tone import Tone, samples
from .windows import WindowMetrics, window_metrics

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
