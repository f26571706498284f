"""``measure`` beside three other ways to find a tone's frequency."""

import warnings

import numpy as np
from adctoolbox import fit_sine_4param
from scipy.fft import rfft
from scipy.optimize import curve_fit

import puretone as pt

from .timing import best_times, duration, peak_bytes, print_table

TRIALS = 600


def by_curve_fit(x):
    n, spectrum = x.size, rfft(x)
    peak = 1 + int(np.argmax(np.abs(spectrum[1:])))
    start = [peak, 2 * abs(spectrum[peak]) / n, np.angle(spectrum[peak]), x.mean()]
    try:
        return curve_fit(lambda t, f, m, phi, c: m * np.cos(f * t + phi) + c, 2 * np.pi * np.arange(n) / n, x, start)[
            0
        ][0]
    except RuntimeError:
        return peak


def by_parabola(x):
    levels = np.log(np.abs(rfft((x - x.mean()) * np.hanning(x.size + 1)[:-1])))
    peak = 1 + int(np.argmax(levels[1:-1]))
    before, top, after = levels[peak - 1 : peak + 2]
    return peak + (before - after) / (2 * (before - 2 * top + after))


METHODS = {
    "`measure`": lambda x: pt.measure(x).tones[0].frequency,
    "`curve_fit`": by_curve_fit,
    "Hann + parabola": by_parabola,
    "`fit_sine_4param`": lambda x: float(fit_sine_4param(x)["frequency"]) * x.size,
}


def capture(random, n, f, snr_db):
    """Noisy samples, and the Cramér-Rao bound on the variance of their frequency."""
    angle = 2 * np.pi * f * np.arange(n) / n + random.uniform(-np.pi, np.pi)
    sigma = np.sqrt(0.5) * 10 ** (-snr_db / 20)
    slopes = np.array([-2 * np.pi * np.arange(n) / n * np.sin(angle), np.cos(angle), np.sin(angle), np.ones(n)])
    return np.cos(angle) + 0.1 + random.normal(0, sigma, n), sigma**2 * np.linalg.inv(slopes @ slopes.T)[0, 0]


def accuracy(n, cycles, snr_db):
    random, squares, covered = np.random.default_rng([n, cycles, snr_db]), np.zeros(len(METHODS)), 0
    for _ in range(TRIALS):
        f = cycles + random.uniform(0, 1)
        x, bound = capture(random, n, f, snr_db)
        squares += [(method(x) - f) ** 2 / bound for method in METHODS.values()]
        tone = pt.measure(x).tones[0]
        covered += abs(tone.frequency - f) < 1.96 * tone.frequency_std
    return [
        n,
        f"{cycles} to {cycles + 1}",
        f"{snr_db} dB",
        *(f"{r:.3g}" for r in np.sqrt(squares / TRIALS)),
        f"{covered / TRIALS:.1%}",
    ]


def main():
    warnings.simplefilter("ignore")
    random = np.random.default_rng(0)
    print(f"RMS frequency error ÷ the Cramér-Rao bound, over {TRIALS} trials:\n")
    cases = [(64, 2, 10), (1024, 2, 10), (1024, 2, 60), (1024, 100, 10), (4096, 1000, 40), (4096, 100, 100)]
    print_table(["N", "Cycles", "SNR", *METHODS, "Truth within 1.96 σ"], [accuracy(*case) for case in cases])

    rows = []
    for label, n in (("4096", 4096), ("2^20", 2**20)):
        x = capture(random, n, 0.1 * n + 0.7, 40)[0]
        times = best_times(*(lambda method=method, x=x: method(x) for method in METHODS.values()))
        rows.append([label, *map(duration, times), f"{times[0] / times[1]:.2g}"])
    print_table(["N", *METHODS, "`measure` ÷ `curve_fit`"], rows)

    rows = []
    for label, n in (("10^6", 10**6), ("10^7", 10**7)):
        x = capture(random, n, 0.1 * n + 0.3, 40)[0]
        works = (lambda x=x: pt.measure(x), lambda x=x: rfft(x))
        mine, fft = best_times(*works)
        memory = peak_bytes(works[0])[0] / peak_bytes(works[1])[0]
        rows.append([label, duration(mine), duration(fft), f"{mine / fft:.2g}", f"{memory:.2g}"])
    print_table(["N", "`measure`", "`rfft`", "Time ÷ `rfft`'s", "Array memory ÷ `rfft`'s"], rows)
