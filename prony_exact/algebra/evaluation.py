"""Exact values of a sum of orbits at many indices.

Each index is cut into a head and a tail. A value is the scalar product of a vector for the head
and one for the tail, so few vectors serve many indices.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from math import isqrt, prod
from operator import add, getitem, mul
from typing import Any

from flint import fmpq, fmpq_poly, fmpz, fmpz_mat

from prony_exact.algebra.indices import Index, binomial, step, walk
from prony_exact.algebra.orbit import Orbit
from prony_exact.arithmetic.field import Element, Field, Polynomial, Vectors, filled
from prony_exact.arithmetic.rationals import QQ, Rationals
from prony_exact.arithmetic.stem import Stem

# From this many values on, it pays to clear the denominators of rational bases.
_MANY = 16
# From this many values on the middle axis is cut, in even dimensions only above this degree.
_STRIDED, _HIGH_DEGREE = 256, 32
# In a stem, the shorter side takes the coordinates that cost a product.
_DUAL_BASES = Stem.dual_coordinates, Stem.coordinates

Slot = tuple[Orbit, Index]  # an orbit and an exponent γ


def evaluate(field: Field, orbits: Sequence[Orbit], indices: Sequence[Index]) -> list[Element]:
    """The values; an index may be negative where no base is zero."""
    if not (orbits and indices):
        return [field.zero] * len(indices)
    rational = [orbit for orbit in orbits if orbit.degree == 1]
    if not (field is QQ and rational and len(indices) > _MANY and min(map(min, indices)) >= 0):
        return _by_pairing(field, orbits, indices)
    values = _in_integers(rational, indices)
    if others := [orbit for orbit in orbits if orbit.degree > 1]:
        return list(map(add, values, _by_pairing(field, others, indices)))
    return values


def sequence_fraction(field: Field, orbits: Sequence[Orbit]) -> tuple[Polynomial, Polynomial]:
    """The numerator and denominator of Σ f(k) / T^(k+1), if each base is its stem's root.

    An orbit adds Σ_γ (−d/dT)^γ (w_γ / q) / γ!, where w_γ has a weight's coordinates.
    """
    top, bottom = field.poly([]), field.poly([1])
    for orbit in orbits:
        stem, q, (highest,) = orbit.stem, orbit.stem.minimal, max(orbit.weights)
        assert orbit.base == (stem.root,)
        part, power, slope = field.poly([]), field.poly([1]), q.derivative()
        for k in reversed(range(highest + 1)):
            if part:
                part = (part * slope * (highest - k) - part.derivative() * q) * (
                    field.one / (k + 1)
                )
            if (k,) in orbit.weights:
                part += field.poly(stem.coordinates(orbit.weights[k,])) * power
            power *= q
        top, bottom = top * power + part * bottom, bottom * power
    return top, bottom


class _Integers(Rationals):
    """FLINT's integers, which multiply twice as fast as its rationals."""

    zero: Any = fmpz(0)
    one: Any = fmpz(1)

    def pairings(self, left: Vectors, right: Vectors, pairs: Sequence[Any]) -> list[Element]:
        rows: Any = {i: filled(fmpz_mat(1, len(x)), x) for i, x in left.items()}
        columns: Any = {k: filled(fmpz_mat(1, len(x)), x).transpose() for k, x in right.items()}
        return [(rows[i] * columns[k])[0, 0] for i, k in pairs]


def _in_integers(orbits: Sequence[Any], indices: Sequence[Index]) -> list[Element]:
    """Multiply each axis of the bases, and all weights, by their common denominators."""
    integers = _Integers()
    scales = [_denominator(axis) for axis in zip(*(orbit.base for orbit in orbits))]
    axes = zip(*indices, *(gamma for orbit in orbits for gamma in orbit.weights))
    powers = [{k: integers.power(d, k) for k in set(axis)} for d, axis in zip(scales, axes)]

    def scaled(number: Any, index: Index) -> Any:
        return prod(map(getitem, powers, index), start=number)

    common = _denominator(w for orbit in orbits for w in orbit.weights.values())
    stem = Stem(integers, QQ.poly([0, 1]))
    integral = [
        Orbit(
            stem,
            tuple(QQ(x * d).p for x, d in zip(orbit.base, scales)),
            {gamma: scaled(QQ(w * common).p, gamma) for gamma, w in orbit.weights.items()},
        )
        for orbit in orbits
    ]
    values: list[Any] = _by_pairing(integers, integral, indices)
    return [fmpq(value, scaled(common, index)) for value, index in zip(values, indices)]


def _denominator(numbers: Iterable[Any]) -> fmpz:
    return fmpq_poly(list(numbers)).denom()


def _by_pairing(field: Field, orbits: Sequence[Orbit], indices: Sequence[Index]) -> list[Element]:
    """The head has the axes before the middle one, and the multiples of a stride on that."""
    middle, stride = len(indices[0]) // 2, _stride(orbits, indices)
    pairs = [
        ((i[middle] - (rest := i[middle] % stride), *i[:middle]), (rest, *i[middle + 1 :]))
        if stride
        else ((0, *i[:middle]), i[middle:])
        for i in indices
    ]
    slots = [(orbit, gamma) for orbit in orbits for gamma in orbit.support]
    shared = [k for k, (_, gamma) in enumerate(slots) if not any(gamma[:middle])]
    tail_slots = [slots[k] for k in shared]

    # A head α has the entries σ(z^α·(z − ξ)^γ), and a tail β has binom(β, γ)·ξ^(β−γ).
    weights = [orbit.weights.get(gamma, orbit.stem.field.zero) for orbit, gamma in slots]
    shifts = [_Shift(slots, axis, -1) for axis in (middle, *range(middle))]
    left = walk(shifts, weights, {head for head, _ in pairs})
    if len(shared) < len(slots):
        left = {head: [vector[k] for k in shared] for head, vector in left.items()}
    unit = [o.stem.field.zero if any(gamma) else o.stem.field.one for o, gamma in tail_slots]
    shifts = [_Shift(tail_slots, axis, 1) for axis in range(middle, len(indices[0]))]
    right = walk(shifts, unit, {tail for _, tail in pairs})

    if any(orbit.degree > 1 for orbit in orbits):
        for side, write in zip(sorted((left, right), key=len), _DUAL_BASES):
            for part, vector in side.items():
                side[part] = [c for (o, _), x in zip(tail_slots, vector) for c in write(o.stem, x)]
    return field.pairings(left, right, pairs)


def _stride(orbits: Sequence[Orbit], indices: Sequence[Index]) -> int:
    """The stride that leaves the least work, or 0 if the tail takes the whole middle axis."""
    dimension = len(indices[0])
    if dimension == 1 or len(indices) < _STRIDED:
        return 0
    length = max(index[dimension // 2] for index in indices) + 1
    if dimension % 2:  # then heads and tails are about as many (3d-simple-100)
        return isqrt(max(length, 0))
    # Here the highest powers cost more than all the others (2d-conjugates-100).
    return (length + 1) // 2 * (length > 0 and max(orbit.degree for orbit in orbits) > _HIGH_DEGREE)


class _Shift:
    """The operator ξ + N along an axis, where N moves the entry at γ by one in this direction."""

    def __init__(self, slots: list[Slot], axis: int, direction: int) -> None:
        self._slots, self._axis = slots, axis
        self._bases = [orbit.base[axis] for orbit, _ in slots]
        self._next: dict[int, int] = {}
        place: dict[Index, int] = {}  # within an orbit, lower exponents come first
        for k, (_, gamma) in enumerate(slots):
            place[gamma] = k
            if gamma[axis]:
                source, target = (place[step(gamma, axis, -1)], k)[::direction]
                self._next[source] = target

    def __call__(self, vector: list[Element], steps: int) -> list[Element]:
        if steps == 1:
            moved = list(map(mul, vector, self._bases))
            for source, target in self._next.items():
                moved[target] += vector[source]
            return moved
        moved = [orbit.stem.field.zero for orbit, _ in self._slots]
        factors: dict[tuple[int, int], Element] = {}
        for source, ((orbit, _), entry) in enumerate(zip(self._slots, vector)):
            g, at = 0, source if entry else None
            while at is not None and (count := binomial(steps, g)):
                if (key := (id(orbit), g)) not in factors:
                    factors[key] = orbit.stem.field.power(self._bases[at], steps - g) * count
                moved[at] += entry * factors[key]
                g, at = g + 1, self._next.get(at)
        return moved
