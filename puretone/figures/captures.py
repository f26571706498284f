"""Other people's data beside the exact bins: a measured capture, and a checked FFT."""

from typing import Any

import numpy as np

from ..inverse.check import Comparison
from ..inverse.measure import Analysis
from ..validate import Complexes, Floats
from . import style
from .style import Figure

_MOST_POINTS = 1200


def _peaks(sizes: Floats, first: int, last: int) -> tuple[np.ndarray, Floats]:
    """The largest value of each group of neighbours, and where it is, so that thinning loses no peak."""
    group = -(-(last + 1 - first) // _MOST_POINTS)
    padded = np.append(sizes[first : last + 1], np.full(-(last + 1 - first) % group, -1.0))
    where = first + np.arange(0, padded.size, group) + padded.reshape(-1, group).argmax(axis=1)
    return where, sizes[where]


def _levels(values: Complexes, first: int, last: int, per_bin: float, floor: float) -> tuple[list[Any], list[Any]]:
    where, sizes = _peaks(np.abs(values[first : last + 1]), 0, last - first)
    return ((where + first) * per_bin).tolist(), style.listed(np.round(style.decibels(np.maximum(sizes, floor)), 2))


def _in_view(count: int, per_bin: float, zoom: tuple[float, float] | None) -> tuple[int, int]:
    if zoom is None:
        return 0, count - 1
    low, high = (min(max(end / per_bin, 0), count - 1) for end in sorted(zoom))
    return max(0, int(low) - 1), min(count - 1, int(high) + 1)


def measured(analysis: Analysis, zoom: tuple[float, float] | None = None) -> Figure:
    result = analysis.measurement
    per_bin = result.sample_rate / result.n if result.sample_rate else 1.0
    first, last = _in_view(analysis.capture.size, per_bin, zoom)
    view = (first, last, per_bin, 1e-17 * result.tones[0].amplitude)
    left = _levels(analysis.remainder, max(first, 1), *view[1:])
    data = [
        style.line(*left, "remainder", style.GREY, 1),
        style.points(
            *_levels(analysis.capture, *view),
            "capture",
            style.BLUE,
            5,
            hovertemplate="%{x:.8g}: %{y} dB<extra></extra>",
        ),
        style.line(
            *_levels(analysis.capture - analysis.remainder, max(first, 1), *view[1:]), "fitted tone", style.ORANGE, 1.5
        ),
    ]
    places: dict[int, list[str]] = {}
    for order, frequency in analysis.harmonics:
        if first <= (k := min(round(frequency), analysis.capture.size - 1)) <= last:
            places.setdefault(k, []).append(str(order))
    heights = style.decibels(np.maximum(np.abs(analysis.remainder[list(places)]), view[3]))
    labels = {
        "mode": "markers+text",
        "text": [", ".join(orders) for orders in places.values()],
        "textposition": "top center",
    }
    data.append(
        style.points(
            [k * per_bin for k in places], style.listed(heights), "harmonics", style.GREEN, 9, "triangle-down", **labels
        )
    )
    top, bottom = max(data[1]["y"]), sorted(left[1])[len(left[1]) // 2]
    return style.figure(
        data,
        "frequency (Hz)" if result.sample_rate else "frequency (cycles per frame)",
        "20 log₁₀ |Z| (dB)",
        xaxis={"range": [(first - 0.5) * per_bin, (last + 0.5) * per_bin]},
        yaxis={"fixedrange": True, "zeroline": False, "range": [min(bottom, top) - 30, max(top, bottom) + 10]},
    )


def compared(comparison: Comparison, zoom: tuple[float, float] | None = None) -> Figure:
    values, expected = comparison.values, comparison.expected
    first, last = _in_view(values.size, 1, zoom)
    view = (first, last, 1.0, 1e-17 * (float(np.abs(values).max()) or 1))
    hover = "%{x}: %{y} dB<extra></extra>"
    data = [
        style.points(*_levels(values, *view), "given", style.BLUE, 6, hovertemplate=hover),
        style.line(*_levels(expected, *view), "exact", style.ORANGE, 1.5),
        style.points(*_levels(values - expected, *view), "difference", style.GREY, 5, "x", hovertemplate=hover),
    ]
    axes = {"xaxis": {"range": [first - 0.5, last + 0.5]}, "yaxis": {"fixedrange": True, "zeroline": False}}
    return style.figure(data, "position in the output", "level (dB)", **axes)
