import math

import pytest

import puretone as pt
from puretone import formulas
from tests.oracle import ARTICLE_BINS, exact_bin, exact_sample

ARTICLE = pt.Tone(10.4, 1.0, 0.6)


@pytest.mark.parametrize(
    "form", [formulas.direct_sum, formulas.geometric_series, formulas.closed_form, formulas.signal_form]
)
def test_each_printed_form_gives_the_articles_table(form):
    assert [form(ARTICLE, 32, k) for k in range(32)] == pytest.approx(ARTICLE_BINS, abs=1e-11, rel=0)


def test_equation_19_is_the_bin_of_a_whole_number_of_cycles():
    tone = pt.Tone(10, 3, 0.6)
    assert formulas.integer_frequency(tone) == pytest.approx(exact_bin(tone, 32, 10)[0], abs=1e-15)


def test_u_and_v_are_the_jumps_at_the_frames_edge():
    s = {j: exact_sample(ARTICLE, 32, j) for j in (-1, 0, 31, 32)}
    assert (formulas.u(ARTICLE, 32), formulas.v(ARTICLE, 32)) == pytest.approx((s[32] - s[0], s[31] - s[-1]), abs=1e-13)


def test_equation_25_loses_digits_beside_an_integer_frequency():
    tone = pt.Tone(10 + 1e-12, 1, 0.6)
    assert abs(formulas.closed_form(tone, 32, 10) - exact_bin(tone, 32, 10)[0]) > 1e-6


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: formulas.closed_form(pt.Tone(10), 32, 10), "25 is undefined at k = 10"),
        (lambda: formulas.closed_form(pt.Tone(10), 32, 22), "25 is undefined at k = 22"),
        (lambda: formulas.closed_form(ARTICLE, 2**53, 10), "rounds to zero"),
        (lambda: formulas.geometric_series(pt.Tone(42), 32, 10), "17 is undefined"),
        (lambda: formulas.signal_form(pt.Tone(10.4, 1, math.pi / 2), 32, 3), "S_0 = 0"),
        (lambda: formulas.signal_form(pt.Tone(10.4, 0), 32, 3), "S_0 = 0"),
        (lambda: formulas.integer_frequency(ARTICLE), "whole number of cycles"),
        (lambda: formulas.direct_sum(ARTICLE, 10**9, 3), "use n up to"),
    ],
)
def test_a_printed_form_says_where_it_is_undefined(call, words):
    with pytest.raises(pt.InputError, match=words):
        call()
