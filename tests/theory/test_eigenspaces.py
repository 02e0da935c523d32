from random import Random

import pytest
import sympy
from sympy import I, Matrix, diag, eye, sqrt
from sympy.abc import a, x, y

from prony_exact import PronyError
from prony_exact.theory import joint_eigenspaces, multiplication_tables
from tests.theory.examples import cases, equal, example


def assert_eigenvectors(tables, spaces):
    assert sum(multiplicity for _, multiplicity, _ in spaces) == tables[0].rows
    for values, _, basis in spaces:
        assert basis and all(any(v) for v in basis)
        assert all(equal(M * v, value * v) for M, value in zip(tables, values) for v in basis)


@cases
def test_eigenvalues_of_the_tables_are_the_bases_each_with_one_eigenvector(s, seed):
    _, _, r = example(s, seed)
    spaces = joint_eigenspaces(r.multiplication_tables)
    assert_eigenvectors(r.multiplication_tables, spaces)
    found = [(values, multiplicity, len(basis)) for values, multiplicity, basis in spaces]
    assert found == [(term.base, term.multiplicity, 1) for term in r.terms]


@pytest.mark.parametrize("seed", range(4))
def test_matrices_without_a_cyclic_vector(seed):
    rng, J = Random(seed), Matrix([[2, 1], [0, 2]])
    lower = Matrix(7, 7, lambda i, k: rng.randint(-2, 2) if k < i else int(i == k))
    change = lower * lower.T
    blocks = diag(J, J, 2, 5, 5), diag(eye(2), J - eye(2), 3, 3, 3)
    tables = [change * M * change.inv() for M in blocks]
    spaces = joint_eigenspaces(tables)
    assert_eigenvectors(tables, spaces)
    found = [(values, m, Matrix.hstack(*basis).rank()) for values, m, basis in spaces]
    assert found == [((2, 1), 4, 2), ((2, 3), 1, 1), ((5, 3), 2, 2)]
    for values, m, basis in joint_eigenspaces(tables, generalized=True):
        span = Matrix.hstack(*basis)
        assert span.rank() == m
        assert not any(any((M - c * eye(7)) ** m * span) for M, c in zip(tables, values))


@pytest.mark.parametrize(
    ("generators", "shape"),
    [
        ([(x**2 - 2) ** 2, (x**2 - 2) * (y - x), (y - x) ** 2], [(3, 2)] * 2),
        ([x**2 - 2, y**2 - 3], [(1, 1)] * 4),
        ([x**3 - x - 1, y**2], [(2, 1)] * 3),
        ([x**2 - a, (y - I) ** 2], [(2, 1)] * 2),
    ],
)
def test_conjugate_eigenvalues(generators, shape):
    tables = multiplication_tables(generators, (x, y))
    spaces = joint_eigenspaces(tables)
    assert_eigenvectors(tables, spaces)
    assert [(m, len(basis)) for _, m, basis in spaces] == shape


def test_one_matrix_agrees_with_sympy():
    M = Matrix([[1, 1], [1, -1]])
    assert joint_eigenspaces(M) == [((value,), m, basis) for value, m, basis in M.eigenvects()]
    assert joint_eigenspaces([[[sqrt(2)]], [[0]]]) == [((sqrt(2), 0), 1, [Matrix([1])])]
    assert joint_eigenspaces([sympy.zeros(0)]) == []


def test_bad_input():
    with pytest.raises(PronyError, match="do not commute"):
        joint_eigenspaces([Matrix([[0, 1], [0, 0]]), diag(1, 2)])
    for tables in [], [eye(2), eye(3)], [sympy.ones(2, 3)]:
        with pytest.raises(PronyError, match="square matrices"):
            joint_eigenspaces(tables)
