"""Seeded problems whose value is known at every index. Nothing here uses prony_exact."""

import random
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from itertools import count
from math import comb, prod

from flint import fmpq, fmpz, fmpz_poly


@dataclass(frozen=True)
class Workload:
    dimension: int
    components: tuple  # (number of conjugate bases, multiplicity of each), sorted
    degree: int  # the samples fill the simplex of this degree
    value: Callable

    @property
    def multiplicity(self):
        return sum(bases * multiplicity for bases, multiplicity in self.components)

    @property
    def size(self):
        return comb(self.degree + self.dimension, self.dimension)

    def samples(self):
        return {index: self.value(index) for index in simplex(self.dimension, self.degree)}

    def outside(self):
        """Indices beyond the samples: just past a corner, off the axes, and far along an axis."""
        zeros = (0,) * (self.dimension - 1)
        inner = tuple(self.degree // self.dimension + 3 + j for j in range(self.dimension))
        return [(self.degree + 1, *zeros), inner, (*zeros, 2 * self.degree)]


def simplex(dimension, degree):
    """The indices of total degree at most `degree`, in lexicographic order."""
    indices = [()]
    for _ in range(dimension):
        indices = [(*head, k) for head in indices for k in range(degree - sum(head) + 1)]
    return indices


def sampling_degree(dimension, multiplicity):
    """Slightly more than bases in general position need."""
    return 2 * next(d for d in count() if comb(d + dimension, d) >= multiplicity) + 3


def rational(dimension, size, degree, seed):
    """`size` rational bases, whose coefficients are dense polynomials of the given degree."""
    rng = random.Random(seed)
    scale = 12  # clears every denominator, so that the sums run over the integers

    def scaled_coordinate():
        sign, numerator, denominator = rng.choice((-1, 1)), rng.randint(1, 99), rng.randint(1, 4)
        return sign * numerator * scale // denominator

    distinct = set()
    while len(distinct) < size:
        distinct.add(tuple(scaled_coordinate() for _ in range(dimension)))
    bases = sorted(distinct)
    monomials = simplex(dimension, degree)
    coefficients = [[rng.randint(1, 999) for _ in monomials] for _ in bases]

    def value(index):
        at_index = [prod(map(pow, index, monomial)) for monomial in monomials]
        total = fmpz(0)
        for base, row in zip(bases, coefficients):
            weight = sum(c * m for c, m in zip(row, at_index))
            total += weight * prod(fmpz(x) ** k for x, k in zip(base, index))
        return fmpq(total, fmpz(scale) ** sum(index))

    # The derivatives of order k of a generic polynomial are as independent as their degree allows.
    orders = (min(k, degree - k) for k in range(degree + 1))
    local = sum(comb(k + dimension - 1, k) for k in orders)
    components = ((1, local),) * size
    return Workload(dimension, components, sampling_degree(dimension, size * local), value)


def conjugates(dimension, order, seed):
    """A single orbit of `order` conjugate bases with constant coefficients."""
    rng = random.Random(seed)

    def monic(degree):
        return fmpz_poly([*(rng.randint(-3, 3) for _ in range(degree)), 1])

    modulus = monic(order)
    while factor_shape(modulus) != ((order, 1),):
        modulus = monic(order)
    base = [fmpz_poly([0, 1]), *(monic(order - 1) for _ in range(dimension - 1))]
    weight = monic(order - 1)

    @cache
    def power(axis, exponent):
        return base[axis] ** exponent % modulus

    def value(index):
        # Every linear form on a number field is a weighted sum over its embeddings.
        return fmpq((weight * prod(power(j, k) for j, k in enumerate(index)) % modulus)[0])

    return Workload(dimension, ((order, 1),), sampling_degree(dimension, order), value)


def mixed(dimension, size, order, seed):
    """`size` rational bases, and one orbit of `order` conjugate ones."""
    short, orbit = rational(dimension, size, 0, seed), conjugates(dimension, order, seed)
    return Workload(
        dimension,
        short.components + orbit.components,
        sampling_degree(dimension, size + order),
        lambda index: short.value(index) + orbit.value(index),
    )


def factor_shape(polynomial):
    return tuple(sorted((q.degree(), exponent) for q, exponent in polynomial.factor()[1]))


def series(numerator, denominator):
    """The Taylor coefficients of a proper fraction whose denominator starts with 1."""
    reduced = denominator // denominator.gcd(numerator)
    feedback = [(lag, c) for lag, c in enumerate(denominator.coeffs()) if lag and c]
    terms = []

    def value(index):
        while (n := len(terms)) <= index[0]:
            terms.append(numerator[n] - sum(c * terms[n - lag] for lag, c in feedback if lag <= n))
        return fmpq(terms[index[0]])

    return Workload(1, factor_shape(reduced), sampling_degree(1, reduced.degree() + 1), value)


def recurrence(order, seed):
    """A random recurrence with small integer coefficients."""
    rng = random.Random(seed)
    denominator = fmpz_poly([1, *(rng.randint(-3, 3) for _ in range(order - 1)), 1])
    return series(fmpz_poly([rng.randint(1, 9) for _ in range(order)]), denominator)


def partitions(parts):
    """The number of partitions of n into at most `parts` parts."""
    factors = (1 - fmpz_poly([0, 1]) ** k for k in range(1, parts + 1))
    return series(fmpz_poly([1]), prod(factors))


def fibonacci(length):
    """The first `length` Fibonacci numbers."""
    return Workload(1, ((2, 1),), length - 1, lambda index: fmpq(fmpz.fib_ui(index[0])))


# Functions of multiplicity 6 for large square tables. The second has values of up to 1,000 bits.
SQUARES = {
    "short values": lambda n, k: n * n * k + 3 * n,
    "long values": lambda n, k: (n + 1) * 2**n * (-1) ** k + n * k,
}
WORKLOADS = {
    "1d-recurrence-10": lambda seed: recurrence(10, seed),
    "1d-recurrence-100": lambda seed: recurrence(100, seed),
    "1d-recurrence-1000": lambda seed: recurrence(1000, seed),
    "1d-rational-100": lambda seed: rational(1, 100, 0, seed),
    "1d-partitions-20": lambda seed: partitions(20),
    "2d-simple-10": lambda seed: rational(2, 10, 0, seed),
    "2d-simple-30": lambda seed: rational(2, 30, 0, seed),
    "2d-simple-100": lambda seed: rational(2, 100, 0, seed),
    "2d-simple-300": lambda seed: rational(2, 300, 0, seed),
    "2d-simple-1000": lambda seed: rational(2, 1000, 0, seed),
    "2d-cubic-5": lambda seed: rational(2, 5, 3, seed),
    "2d-cubic-20": lambda seed: rational(2, 20, 3, seed),
    "2d-conjugates-30": lambda seed: conjugates(2, 30, seed),
    "2d-conjugates-100": lambda seed: conjugates(2, 100, seed),
    "2d-conjugates-300": lambda seed: conjugates(2, 300, seed),
    "2d-mixed-100": lambda seed: mixed(2, 98, 2, seed),
    "2d-mixed-300": lambda seed: mixed(2, 298, 2, seed),
    "3d-simple-100": lambda seed: rational(3, 100, 0, seed),
    "3d-quadratic-20": lambda seed: rational(3, 20, 2, seed),
    "6d-simple-50": lambda seed: rational(6, 50, 0, seed),
}
