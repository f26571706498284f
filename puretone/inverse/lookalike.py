"""The tone that an unexplained spectrum does resemble."""

import math

import numpy as np

from ..errors import InputError
from ..tone import Tone
from ..validate import Complexes, Integers
from ..windows import Window
from .conventions import Explanation
from .measure import measure

_NOTHING = "The values do not look like any single tone."


def lookalike(
    values: Complexes, k: Integers, reading: Explanation, n: int, amplitude: float, scale: float | None
) -> tuple[Tone | None, str]:
    """The tone, and a sentence about it. Without a known ``scale``, the usual one nearest the amplitude is taken."""
    length = reading.layout.length
    half = np.zeros(length // 2 + 1, dtype=np.complex128)
    half[k[k < half.size]] = values[k < half.size]
    if not half.any() or half.size < 3:
        return None, _NOTHING
    if not values.imag.any() and values.real.min() >= 0 and np.count_nonzero(values) > 2:
        return None, _from_magnitudes(half, n)
    signal = np.fft.irfft(half.conj() if reading.reading == "conjugate" else half, length)[:n] * n
    try:
        result = measure(signal)
    except InputError:
        return None, _NOTHING
    found = result.tones[0]
    size = found.amplitude / Window.of(reading.source.window, n, reading.source.symmetric).mean()
    scale = abs(scale or min((1, n, math.sqrt(n)), key=lambda usual: abs(math.log(size / usual / amplitude))))
    tone = Tone(found.frequency, size / scale, found.phase)
    how = "like" if result.sinad_db > 40 else "roughly like"
    return tone, (
        f"They look {how} a tone of {tone.frequency:.10g} cycles per frame with phase {round(found.phase, 9) + 0:.7g} "
        f"and, at scale {scale:.6g}, amplitude {tone.amplitude:.7g}."
    )


def _from_magnitudes(half: Complexes, n: int) -> str:
    sizes = np.abs(half)
    pair = int(np.argmax(sizes[:-1] + sizes[1:]))
    # Plain bins fall as 1/distance, so two neighbours share the gap in inverse proportion.
    place = pair + sizes[pair + 1] / (sizes[pair] + sizes[pair + 1])
    cycles = place * n / max(n, 2 * (half.size - 1))
    return f"They look like the magnitudes of a tone near {cycles:.2f} cycles per frame."
