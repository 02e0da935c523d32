"""The exponents e of a monomial, from its value point^e modulo one prime.

Where discrete logarithms are easy, log point^e is a known linear form in e, and a reduced lattice
gives its one short solution. The cost does not depend on the degree.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import count
from typing import Any

import sympy
from flint import fmpq, fmpq_mat, fmpz, fmpz_mat, fmpz_mod_ctx, fmpz_mod_poly_ctx

from prony_exact import limits
from prony_exact.algebra.indices import Index
from prony_exact.arithmetic.field import Element, Polynomial
from prony_exact.arithmetic.prime_field import PrimeField
from prony_exact.threads import cached_property


class SmoothField(PrimeField):
    """The integers modulo a long prime P where P − 1 has only small factors."""

    def __init__(self, prime: int, point: list[int]) -> None:
        self.prime, self._point = prime, point
        self._numbers = fmpz_mod_ctx(prime)
        self._polynomials = fmpz_mod_poly_ctx(self._numbers)
        self.zero, self.one = self._numbers(0), self._numbers(1)

    def __call__(self, value: Any) -> Element:
        return self._numbers(value)

    def poly(self, coefficients: Iterable[Any]) -> Polynomial:
        return self._polynomials(list(coefficients))

    @cached_property
    def _generator(self) -> Element:
        return self._numbers(int(sympy.primitive_root(self.prime)))

    def _log(self, element: Element) -> int:
        """The logarithm times P, a weight so large that the nearest lattice vector matches it."""
        return int(self._generator.discrete_log(element)) * self.prime

    @cached_property
    def _lattice(self) -> tuple[fmpz_mat, list[fmpq]]:
        """A reduced basis of the vectors (e, log point^e), and (0, ..., 0, 1) in that basis."""
        size = len(self._point)
        logs = [self._log(self._numbers(p)) for p in self._point]
        rows = [[*(int(i == j) for j in range(size)), log] for i, log in enumerate(logs)]
        basis = fmpz_mat([*rows, [0] * size + [(self.prime - 1) * self.prime]]).lll()
        return basis, fmpq_mat(basis).inv().tolist()[-1]

    def exponents(self, recurrence: Polynomial) -> list[Index] | None:
        """The e for which the point^e are the roots, if the roots are simple and of this form."""
        found, (basis, unit) = [], self._lattice
        for root, _ in recurrence.roots():
            if root.is_zero():
                return None
            log = self._log(root)
            *e, nearest = (fmpz_mat([[round(c * log) for c in unit]]) * basis).entries()
            if nearest != log or max(map(abs, e)) > limits.SAMPLE_BITS:
                return None
            found.append(tuple(map(int, e)))
        return found if len(found) == recurrence.degree() else None


def smooth_fields(point: list[int]) -> Iterator[SmoothField]:
    """Fields with 32 bits for each exponent, so that the true ones stand out."""
    for k in count(2**12 + 1, 2):
        prime = (k << 32 * (len(point) + 1)) + 1
        # A k made of the point's primes would give the lattice a short vector.
        if fmpz(k).is_prime() and fmpz(prime).is_probable_prime():
            yield SmoothField(prime, point)
