"""Random terms, then their samples, then the same terms."""

from random import Random

import pytest
import sympy
from sympy import I, Rational, sqrt
from sympy.abc import a, b

from prony_exact import reconstruct
from tests.examples import as_function, assert_same_terms, random_terms, simplex, variables

CUBE_ROOT = 2 ** Rational(1, 3)
FIELDS = {
    "Q(i)": [I, 1 + I, 2, -1, 2 - I],
    "Q(sqrt2, sqrt3)": [sqrt(2), 1 + sqrt(3), sqrt(2) + sqrt(3), 2, sqrt(6)],
    "Q(cbrt2)": [CUBE_ROOT, 1 + CUBE_ROOT, CUBE_ROOT**2, -1],
    "Q(a, b)": [a, b, a + b, 2, a / b, 1 / (1 + a)],
    "Q(i, pi, a)": [a, sympy.pi, I, a + I],
}


@pytest.mark.parametrize("dimension", [1, 2, 3, 4])
@pytest.mark.parametrize("seed", range(5))
def test_rational_bases_that_share_coordinates_or_are_zero(dimension, seed):
    xs, rng = variables(dimension), Random(seed)
    terms = random_terms(rng, xs, 3, [0, 1, 2, Rational(-1, 2)], degree=2 if dimension < 4 else 1)
    result = reconstruct(as_function(terms, xs), xs, bound=16)
    assert result.evidence.proved
    assert_same_terms(result, terms)


@pytest.mark.parametrize("dimension", [1, 2, 3])
@pytest.mark.parametrize("seed", range(4))
def test_tables(dimension, seed):
    xs = variables(dimension)
    terms = random_terms(Random(seed), xs, 3)
    value = as_function(terms, xs)
    result = reconstruct({i: value(*i) for i in simplex(dimension, 15 - 2 * dimension)}, xs)
    assert_same_terms(result, terms)
    assert result(*[20] * dimension) == value(*[20] * dimension)


@pytest.mark.parametrize("dimension", [1, 2, 3])
@pytest.mark.parametrize("seed", range(3))
def test_repeated_conjugate_bases(dimension, seed):
    xs, rng = variables(dimension), Random(seed)
    root = sqrt(rng.choice([2, -1, 5]))
    ((base, c),) = random_terms(rng, xs, 1, [root, 1 + root, 2 - root], [1, root], 0).items()
    c *= xs[0] + root * xs[-1]
    conjugate = {root: -root}
    terms = {base: c, tuple(x.subs(conjugate) for x in base): c.subs(conjugate)}
    value = as_function(terms, xs)
    result = reconstruct(lambda *index: sympy.expand(value(*index)), xs, bound=4)
    assert_same_terms(result, terms)
    assert [(c.degree, c.multiplicity) for c in result.components] == [(2, 2)]


@pytest.mark.parametrize("field", FIELDS)
@pytest.mark.parametrize("dimension", [1, 2])
@pytest.mark.parametrize("seed", range(2))
def test_other_fields(field, dimension, seed):
    xs = variables(dimension)
    terms = random_terms(Random(seed), xs, 3, FIELDS[field], FIELDS[field])
    result = reconstruct(as_function(terms, xs), xs, bound=6)
    assert result.evidence.proved
    assert_same_terms(result, terms)


@pytest.mark.parametrize("dimension", [1, 2])
@pytest.mark.parametrize("seed", range(3))
def test_toeplitz_sampling_gives_the_same_terms(dimension, seed):
    xs, taken = variables(dimension), []
    terms = random_terms(Random(seed), xs, 3)
    value = as_function(terms, xs)
    result = reconstruct(
        lambda *index: taken.append(index) or value(*index), xs, bound=6, matrix="toeplitz"
    )
    assert_same_terms(result, terms)
    assert result.evidence.proved and min(map(min, taken)) < 0


@pytest.mark.parametrize("order", ["grevlex", "grlex", "lex"])
@pytest.mark.parametrize("seed", range(3))
def test_groebner_basis_is_sympys(order, seed):
    xs = variables(2 + seed % 2)
    terms = random_terms(Random(seed), xs, 3, [0, 1, 2, -3])
    result = reconstruct(as_function(terms, xs), xs, bound=6, order=order)
    other = reconstruct(as_function(terms, xs), xs, bound=6, order="lex" if seed else "grlex")
    expected = sympy.groebner(other.groebner_basis, *result.gens, order=order, domain="QQ")
    assert [g.as_expr() for g in result.groebner_basis] == expected.exprs
    value = as_function(terms, xs)
    for g in result.groebner_basis:
        for shift in simplex(len(xs), 2):
            assert sum(c * value(*map(sum, zip(m, shift))) for m, c in g.terms()) == 0
    assert len(result.normal_set) == result.multiplicity
