"""The worst relative error of a bin, against mpmath."""

import numpy as np

import puretone as pt
from tests.oracle import exact_bin

from .timing import print_table

CASES = [
    ("32", 32, "10.4", 10.4),
    ("32", 32, "10 + 1e-12", 10 + 1e-12),
    ("1024", 1024, "511.999999", 511.999999),
    ("2^20", 2**20, "300000 + 1e-9", 300000 + 1e-9),
    ("10^9", 10**9, "10.4", 10.4),
    ("2^53", 2**53, "10.4", 10.4),
]


def worst(values, exact):
    return f"{np.max(np.abs(values - exact) / np.abs(exact)):.1e}"


def row(n_text, n, f_text, f):
    tone = pt.Tone(f, 1.0, 0.6)
    k = sorted({*((round(f) + step) % n for step in range(-8, 9)), *(n * step // 32 for step in range(32))})
    exact = np.array([exact_bin(tone, n, number)[0] for number in k])
    try:
        printed = worst([pt.formulas.closed_form(tone, n, number) for number in k], exact)
    except pt.InputError:
        printed = "divides by zero"
    whole, fft = "too large", "too large"
    if n <= 2**20:
        whole = worst(pt.bins(tone, n)[k], exact)
        fft = worst(np.fft.fft(np.cos(2 * np.pi * f * np.arange(n) / n + 0.6))[k] / n, exact)
    return n_text, f_text, worst(pt.bins(tone, n, k=k), exact), whole, printed, fft


def main():
    print_table(
        ["N", "f", "`bins`, chosen k", "`bins`, all", "equation 25", "cos, then FFT"], [row(*case) for case in CASES]
    )
