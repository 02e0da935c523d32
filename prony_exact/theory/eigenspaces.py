"""Joint eigenspaces of commuting matrices, which need have no cyclic vector.

A linear form t in the matrices is taken apart first, once for each irreducible factor of its
minimal polynomial. The form is accepted if every matrix has just one eigenvalue on each part.
"""

from __future__ import annotations

from itertools import combinations
from random import Random
from typing import Any

import sympy
from sympy import Expr, ImmutableMatrix

from prony_exact.algebra.orbit import Orbit, Sparse, graded_basis
from prony_exact.algebra.quotient import Quotient, apply_polynomial
from prony_exact.algebra.separation import candidate_forms
from prony_exact.arithmetic.field import Element, Field, Matrix, Polynomial, pivot_columns
from prony_exact.arithmetic.stem import Stem
from prony_exact.errors import PronyError
from prony_exact.results.conjugates import Conjugates
from prony_exact.results.terms import value_at
from prony_exact.theory.arguments import expression, several
from prony_exact.theory.ideals import in_standard_order
from prony_exact.theory.ring import Ring

Eigenspace = tuple[tuple[Expr, ...], int, list[ImmutableMatrix]]


def joint_eigenspaces(tables: Any, *, generalized: bool = False) -> list[Eigenspace]:
    """(eigenvalues, algebraic multiplicity, basis) for each joint eigenspace, as `eigenvects` has.

    If `generalized`, the basis spans the whole invariant space of these eigenvalues.

    >>> from sympy import Matrix
    >>> [(values, m, [list(v) for v in basis])
    ...  for values, m, basis in joint_eigenspaces([Matrix([[2, 1], [0, 2]]), 3 * sympy.eye(2)])]
    [((2, 3), 2, [[1, 0]])]
    """
    given = _square_matrices(tables)
    ring = Ring((), (x for rows in given for row in rows for x in row))
    matrices, size = [ring.matrix(rows) for rows in given], len(given[0])
    for (i, a), (j, b) in combinations(enumerate(matrices), 2):
        if a * b != b * a:
            raise PronyError(
                f"tables[{i}] and tables[{j}] do not commute, so they have no joint eigenspace "
                "decomposition; give matrices that commute"
            )
    parts = {id(part.orbit): part for part in _parts(ring.field, matrices)} if size else {}
    spaces = []
    for orbit in in_standard_order(ring, [part.orbit for part in parts.values()]):
        part, conjugates = parts[id(orbit)], Conjugates(ring.domain, orbit)
        vectors = (part.basis if generalized else part.eigenvectors()).transpose().tolist()
        for i, base in enumerate(conjugates.bases):
            basis = [ImmutableMatrix([value_at(conjugates, i, x) for x in v]) for v in vectors]
            spaces.append((base, part.basis.ncols(), basis))
    return spaces


def _square_matrices(tables: Any) -> list[list[list[Expr]]]:
    listed = [tables] if isinstance(tables, sympy.MatrixBase) else several(tables)
    nested = (several(t.tolist() if hasattr(t, "tolist") else t) for t in listed)
    given = [[list(map(expression, several(row))) for row in rows] for rows in nested]
    if len({len(part) for rows in given for part in (rows, *rows)}) != 1:
        raise PronyError("the tables must be one or more square matrices of the same size")
    return given


def _parts(field: Field, matrices: list[Matrix]) -> list[_Part]:
    size, generator = matrices[0].nrows(), Random(0)
    for attempt, form in enumerate(candidate_forms(len(matrices))):
        entries = [field(generator.getrandbits(8 + attempt) + 1) for _ in range(2 * size)]
        row, vector = field.matrix(1, size, entries[:size]), field.matrix(size, 1, entries[size:])
        table, sequence = Quotient(field, matrices, vector).table(form), []
        for _ in range(2 * size):
            sequence.append((row * vector)[0, 0])
            vector = table * vector
        parts, found = [], 0
        for q, exponent in field.factor(field.shortest_recurrence(sequence)):
            part = _Part(Stem(field, q), exponent, table, matrices)
            if not part.has_one_eigenvalue():
                break
            parts.append(part)
            found += q.degree() * part.basis.ncols()
        if found == size:
            return parts
    raise AssertionError("the forms never end")


class _Part:
    """The kernel of (t − θ)^exponent over the stem of θ, with each matrix restricted to it."""

    def __init__(self, stem: Stem, exponent: int, table: Matrix, matrices: list[Matrix]) -> None:
        self._field = field = stem.field
        vectors = _kernel_at_root(stem, exponent, table)
        self.basis = _columns(field, vectors, table.nrows())
        # The basis is reduced, so a vector's coordinates are its entries at the leading positions.
        leading, size = [max(v)[0] for v in vectors], len(vectors)
        base, self._nilpotent = [], []
        for matrix in matrices:
            entries = [field(matrix[i, k]) for i in leading for k in range(table.nrows())]
            restricted = field.matrix(size, table.nrows(), entries) * self.basis
            base.append(sum((restricted[i, i] for i in range(size)), field.zero) / size)
            self._nilpotent.append(restricted - _identity(field, size) * base[-1])
        self.orbit = Orbit(stem, tuple(base), {}).simple()

    def has_one_eigenvalue(self) -> bool:
        for power in self._nilpotent:
            for _ in range((power.nrows() - 1).bit_length()):
                power = power * power
            if any(power.entries()):
                return False
        return True

    def eigenvectors(self) -> Matrix:
        field, size = self._field, self.basis.ncols()
        entries = [x for matrix in self._nilpotent for x in matrix.entries()]
        kernel = _kernel(field, field.matrix(len(entries) // size, size, entries))
        return self.basis * _columns(field, kernel, size)


def _kernel_at_root(stem: Stem, exponent: int, table: Matrix) -> list[Sparse]:
    """Project the kernel of q(t)^exponent, found over the ground field, to the root θ of q."""
    ground, field, size = stem.ground, stem.field, table.nrows()
    power: Polynomial = stem.minimal**exponent
    kernel = _kernel(ground, apply_polynomial(power, table, _identity(ground, size)))
    cofactor = field.poly(power.coeffs()) // field.poly([-stem.root, 1]) ** exponent
    basis: list[Sparse] = []
    for vector in kernel:
        if len(basis) * stem.degree == len(kernel):
            break
        krylov = [_columns(ground, [vector], size)]
        while len(krylov) <= cofactor.degree():
            krylov.append(table * krylov[-1])
        image = (field.dot(cofactor.coeffs(), (v[i, 0] for v in krylov)) for i in range(size))
        basis = graded_basis(field, [*basis, {(i,): x for i, x in enumerate(image)}])
    return basis


def _kernel(field: Field, matrix: Matrix) -> list[Sparse]:
    echelon, rank = matrix.rref()
    pivots = pivot_columns(echelon, rank)
    return [
        {(k,): field.one} | {(pivot,): -echelon[i, k] for i, pivot in enumerate(pivots)}
        for k in range(matrix.ncols())
        if k not in pivots
    ]


def _columns(field: Field, vectors: list[Sparse], height: int) -> Matrix:
    entries: list[Element] = [v.get((i,), field.zero) for i in range(height) for v in vectors]
    return field.matrix(height, len(vectors), entries)


def _identity(field: Field, size: int) -> Matrix:
    return _columns(field, [{(i,): field.one} for i in range(size)], size)
