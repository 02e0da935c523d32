from itertools import product
from math import prod
from random import Random

import pytest
import sympy
from sympy import I, sqrt
from sympy.abc import a, x, y
from sympy.functions.combinatorial.numbers import stirling

from prony_exact import PronyError, theory
from prony_exact.theory import (
    falling_factorial,
    hyperbolic_cross,
    inverse_stirling_transform,
    simplex,
    stirling1,
    stirling2,
    stirling_transform,
)
from tests.theory.examples import X, at, cases, monomial, polynomial


def below(nu):
    return list(product(*(range(k + 1) for k in nu)))


def test_every_export_has_an_example():
    assert all(">>>" in getattr(theory, name).__doc__ for name in theory.__all__)


@pytest.mark.parametrize("s", [1, 2, 3])
def test_index_sets_match_their_definitions_and_are_nested(s):
    box = below((6,) * s)
    assert sorted(simplex(s, 4)) == [alpha for alpha in box if sum(alpha) <= 4]
    assert sorted(hyperbolic_cross(s, 6)) == [e for e in box if prod(k + 1 for k in e) <= 6]
    assert simplex(s, 4)[: len(simplex(s, 3))] == simplex(s, 3)
    assert simplex(s, -1) == hyperbolic_cross(s, 0) == []


def test_one_variable_agrees_with_sympy():
    for n, k in product(range(8), repeat=2):
        assert stirling1(n, k) == stirling(n, k, kind=1, signed=True)
        assert stirling2(n, k) == stirling(n, k)


@cases
def test_stirling_numbers_of_the_two_kinds_are_dual(s, seed):
    alpha = Random(seed).choices(range(1, 4), k=s)
    for gamma in below(alpha):
        total = sum(stirling2(alpha, beta) * stirling1(beta, gamma) for beta in below(alpha))
        assert total == int(list(gamma) == alpha)


@cases
def test_stirling_numbers_obey_their_recurrence(s, seed):
    rng = Random(seed)
    nu, j = rng.choices(range(4), k=s), rng.randrange(s)
    above = [k + (i == j) for i, k in enumerate(nu)]
    for kappa in below(above):
        lower = [k - (i == j) for i, k in enumerate(kappa)]
        assert stirling2(above, kappa) == kappa[j] * stirling2(nu, kappa) + stirling2(nu, lower)


@cases
def test_stirling_numbers_convert_powers_and_falling_factorials(s, seed):
    nu, xs = Random(seed).choices(range(4), k=s), X[:s]
    falling = falling_factorial(xs, nu).expand()
    assert falling == sum(stirling1(nu, k) * monomial(xs, k) for k in below(nu))
    power = sum(stirling2(nu, k) * falling_factorial(xs, k) for k in below(nu))
    assert power.expand() == monomial(xs, nu) == stirling_transform(falling, xs)


@cases
def test_transform_is_the_newton_series_and_has_an_inverse(s, seed):
    p, xs = polynomial(Random(seed), s, 3), X[:s]
    newton = sum(
        at(theory.apply_difference(monomial([x - 1 for x in xs], gamma), p, xs), [0] * s)
        * monomial(xs, gamma)
        / prod(map(sympy.factorial, gamma))
        for gamma in simplex(s, 3)
    )
    assert stirling_transform(p, xs) == newton
    assert inverse_stirling_transform(newton, xs) == p


def test_other_fields_and_spellings():
    expected = a * x**2 + a * x + (sqrt(2) + I) * y
    assert stirling_transform(a * x**2 + (sqrt(2) + I) * y, "x y") == expected
    assert stirling_transform(sympy.binomial(x, 3), [x]) == x**3 / 6
    assert stirling_transform(0, x) == 0
    assert falling_factorial(5, 2) == 20
    assert falling_factorial(["x", "y"], (1, 1)) == x * y


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: simplex(0, 2), "1 or more"),
        (lambda: hyperbolic_cross(2, 2.5), "give an integer"),
        (lambda: stirling2((1, 2), 1), "one for each"),
        (lambda: stirling1(-1, 0), "0 or more"),
        (lambda: falling_factorial((x, y), 2), "one for each"),
        (lambda: stirling_transform(1 / x, x), "not a polynomial"),
        (lambda: stirling_transform(sympy.sin(x), x), "not a polynomial"),
        (lambda: stirling_transform("x**2", x), "never evaluated"),
        (lambda: stirling_transform(0.1 * x, x), "floating-point"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(PronyError, match=message):
        call()
