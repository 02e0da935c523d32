from random import Random

import pytest
import sympy
from sympy import Poly, sqrt
from sympy.abc import a, k, n, x, y, z

from prony_exact import reconstruct
from prony_exact.theory import (
    apply_difference,
    apply_differential,
    apply_theta,
    derivative_space,
    difference_kernel,
    shift_space,
    simplex,
    stirling_transform,
)
from tests.theory.examples import X, at, cases, example, polynomial, rank, same_span


@cases
def test_invariant_spaces_are_graded_bases_of_the_shifts_and_derivatives(s, seed):
    p, xs = polynomial(Random(seed), s, 3), X[:s]
    shifts = [at(p, [x + k for x, k in zip(xs, alpha)]) for alpha in simplex(s, 3)]
    derivatives = [p.diff(*zip(xs, alpha)) for alpha in simplex(s, 3)]
    for basis, spanning in (shift_space(p, xs), shifts), (derivative_space(p, xs), derivatives):
        degrees = [Poly(q, *xs).total_degree() for q in basis]
        assert same_span(basis, spanning, xs)
        assert rank(basis, xs) == len(basis) and degrees == sorted(degrees)


@cases
def test_transform_turns_the_shift_space_into_the_derivative_space(s, seed):
    q, xs = polynomial(Random(seed), s, 4), X[:s]
    transformed = [stirling_transform(p, xs) for p in shift_space(q, xs)]
    assert same_span(transformed, derivative_space(stirling_transform(q, xs), xs), xs)


@cases
def test_theta_operator_is_the_transform_in_scaled_derivatives(s, seed):
    rng, xs = Random(seed), X[:s]
    q, p, xi = polynomial(rng, s, 3), polynomial(rng, s, 6, 9), rng.choices([-2, 0, 3, 5], k=s)
    scaled = at(stirling_transform(q, xs), [c * x for c, x in zip(xi, xs)])
    assert at(apply_theta(q, p, xs), xi) == at(apply_differential(scaled, p, xs), xi)


@cases
def test_the_prony_ideal_annihilates_its_function(s, seed):
    _, f, r = example(s, seed)
    for q in r.groebner_basis:
        assert apply_difference(q, f, X[:s]) == apply_difference(q.as_expr(), r, X[:s]) == 0
        assert apply_difference(q + 1, f, X[:s]) == f.expand()


def test_a_reconstruction_is_shifted_in_its_own_field():
    r = reconstruct([0, 0, 0, 0, 1, 1, 2, 4, 8, 16, 31, 61, 120])
    assert apply_difference(r.groebner_basis[0], r, n) == 0
    r = reconstruct(n * k**2 * 2**n + 3**k, (n, k), start=(1, -2))
    for q in n**2 * k - 2 * n + 5, sqrt(2) * n:
        assert apply_difference(q, r, (n, k)) == apply_difference(q, r.as_expr(), (n, k))


def test_equal_dimensions_do_not_make_equal_spaces():
    assert shift_space(x * y, (x, y)) == (1, y, x, x * y)
    assert shift_space(x**3, (x, y)) == (1, x, x**2, x**3)
    assert derivative_space(0, x) == ()
    assert derivative_space(sqrt(2) * x + a * y, "x y") == (1, x + sqrt(2) * a * y / 2)


def test_operands_and_operator_symbols():
    u = sympy.Function("u")
    assert apply_difference(n * k - a, u(n, k), (n, k)) == u(n + 1, k + 1) - a * u(n, k)
    assert apply_difference(z - 1, lambda m: m**2, "n") == 2 * n + 1
    assert apply_difference(z, z * n, n) == z**2 * n
    assert apply_difference(z**2 - z - 1, reconstruct([0, 1, 1, 2, 3, 5]), n) == 0
    assert apply_differential(Poly(y**2 + 1, y), sympy.sin(x), x) == 0


@pytest.mark.parametrize("q", [z**3 - z - 1, z**2 + z + 1, (z - a) ** 2, z**2 - z - a])
def test_solutions_with_algebraic_or_symbolic_bases_cancel_to_zero(q):
    solutions = difference_kernel([q], z, n)
    assert [apply_difference(q, u, n) for u in solutions] == [0] * sympy.degree(q, z)
    assert all(apply_difference(q + 1, u, n) != 0 for u in solutions)


def test_constants_cancel_under_a_differential_operator():
    assert apply_differential(x**2 - x - 1, sympy.exp(sympy.GoldenRatio * x), x) == 0
