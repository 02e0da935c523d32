from itertools import count
from math import comb

import pytest
import sympy
from sympy import exp
from sympy.abc import n, x, y

from prony_exact import LimitExceeded, limits, reconstruct
from prony_exact import theory as t

HUGE = 10**12
MANY = sympy.symbols("x:32")


@pytest.mark.parametrize(
    ("function", "arguments"),
    [
        (t.stirling2, (HUGE, 2)),
        (t.stirling2, ((3, HUGE), (2, HUGE // 2))),
        (t.stirling2, (HUGE, HUGE - 10**6)),
        (t.stirling2, (HUGE**2, HUGE**2 - 2)),
        (t.stirling1, (HUGE, 1)),
        (t.stirling1, (10**6, 10**5)),
        (t.simplex, (2, HUGE)),
        (t.hyperbolic_cross, (32, HUGE)),
        (t.falling_factorial, (x, HUGE)),
        (t.stirling_transform, (x**HUGE, x)),
        (t.stirling_transform, (sympy.binomial(x, HUGE), x)),
        (t.inverse_stirling_transform, ((x * y) ** 5000, (x, y))),
        (t.derivative_space, (x**HUGE, x)),
        (t.derivative_space, ((x + 1) ** HUGE, x)),
        (t.derivative_space, (sum(x**k for k in range(3000, 3100)), x)),
        (t.derivative_space, (MANY[0] ** 21 + sympy.prod(MANY[1:21]), MANY)),
        (t.apply_differential, (x**9000, x * exp(x) * sympy.sin(x), x)),
        (t.shift_space, (sympy.prod(MANY), MANY)),
        (t.hermite_ideal, ({1: x**HUGE}, x)),
        (lambda *given: t.hermite_ideal(*given, form="theta"), ({1: x**HUGE}, x)),
        (t.hermite_interpolant, (x**HUGE, {2: 1}, x)),
        (t.hermite_interpolant, (x**HUGE * exp(x), {2: 1}, x)),
        (t.apply_difference, (n**HUGE, 2**n, n)),
        (t.apply_difference, (n, n**HUGE, n)),
        (t.apply_difference, (n**HUGE, reconstruct(2**n), n)),
        (t.apply_differential, (x**HUGE, exp(2 * x), x)),
        (t.apply_differential, (x, (x + y) ** HUGE, x)),
        (t.apply_theta, (x**HUGE, x**2, x)),
        (t.radical, ([x**HUGE - 1, x**2 - 1], x)),
    ],
)
def test_huge_sizes_are_refused(function, arguments):
    with pytest.raises(LimitExceeded, match=r"limit of .*; \w+"):
        function(*arguments)


def test_long_arguments_are_refused(monkeypatch):
    monkeypatch.setattr(limits, "SAMPLES", 5000)
    monkeypatch.setattr(limits, "WORKING_BITS", 2**20)
    r = reconstruct(2**n)
    for indices in range(HUGE), count():
        with pytest.raises(LimitExceeded, match="more than"):
            t.hankel(r, indices, [0])
    monkeypatch.setattr(limits, "ITERATOR_BITS", 2**20)
    with pytest.raises(LimitExceeded, match="endless"):
        t.vandermonde(r, (2**k for k in count()))
    for indices in range(2000), range(4500):
        with pytest.raises(LimitExceeded, match="would need more"):
            t.vandermonde(r, indices)
    with pytest.raises(LimitExceeded, match="fewer points"):
        t.hermite_ideal(dict.fromkeys(range(100), 1), x)
    with pytest.raises(LimitExceeded, match='space="normal"'):
        t.hermite_interpolant(x, {(k, 0): 1 for k in range(50)}, (x, y), space="universal")


def test_huge_sizes_with_small_answers():
    assert t.stirling2(HUGE, HUGE) == t.stirling2(HUGE, 1) == 1 and t.stirling1(HUGE, 0) == 0
    assert t.stirling2(HUGE, HUGE - 1) == -t.stirling1(HUGE, HUGE - 1) == comb(HUGE, 2)
    assert t.stirling2(10**6, 2) == 2 ** (10**6 - 1) - 1
    assert t.apply_difference(n**HUGE, n * (-1) ** n, n) == ((n + HUGE) * (-1) ** n).expand()
    assert t.apply_differential(x**HUGE, exp(x) + x**5, x) == exp(x)
    assert t.apply_theta(x**HUGE, x, x) == x
    assert t.apply_theta(x, x**HUGE, x) == HUGE * x**HUGE
    assert t.hermite_interpolant(x**HUGE, {1: x}, x) == HUGE * x + 1 - HUGE
    assert t.stirling_transform(sympy.prod(MANY), MANY) == sympy.prod(MANY)
