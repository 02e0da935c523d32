"""Exact values of a sum of orbits at many indices.

Each index is cut into a head and a tail. A value is the scalar product of a vector for the head
and one for the tail, so few vectors serve many indices.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cache
from math import prod
from operator import add, getitem, mul
from typing import Any

from flint import fmpq, fmpq_poly, fmpz, fmpz_mat

from prony_exact.algebra.indices import Index, binomial, step
from prony_exact.algebra.orbit import Orbit
from prony_exact.arithmetic.field import Element, Field, Matrix, Polynomial, filled
from prony_exact.arithmetic.rationals import QQ, Rationals
from prony_exact.arithmetic.stem import Stem

# From this many values on, it pays to clear the denominators of rational bases.
_MANY = 16

Slot = tuple[int, Index]  # an orbit's position and an exponent γ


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

    def matrix(self, height: int, width: int, entries: Iterable[Any] = ()) -> Matrix:
        return filled(fmpz_mat(height, width), entries)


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
    half = len(indices[0]) // 2
    pairs = [(index[:half], index[half:]) for index in indices]
    slots = [(i, gamma) for i, orbit in enumerate(orbits) for gamma in orbit.weights]
    tail_slots = list(dict.fromkeys((i, gamma[half:]) for i, gamma in slots))
    position = {slot: k for k, slot in enumerate(tail_slots)}
    targets = [position[i, gamma[half:]] for i, gamma in slots]
    stems = [orbits[i].stem for i, _ in tail_slots]
    weights = [orbits[i].weights[gamma] for i, gamma in slots]

    left = _vectors(orbits, slots, 0, {head for head, _ in pairs}, weights)
    if len(tail_slots) < len(slots):
        for head, vector in left.items():
            left[head] = sums = [stem.field.zero for stem in stems]
            for target, entry in zip(targets, vector):
                sums[target] += entry

    ones = [stem.field.one for stem in stems]
    right = _vectors(orbits, tail_slots, half, {tail for _, tail in pairs}, ones)
    if any(stem.degree > 1 for stem in stems):
        left = {
            head: [x for stem, entry in zip(stems, vector) for x in stem.dual_coordinates(entry)]
            for head, vector in left.items()
        }
        right = {
            tail: [x for stem, entry in zip(stems, vector) for x in stem.coordinates(entry)]
            for tail, vector in right.items()
        }
    return field.pairings(left, right, pairs)


def _vectors(
    orbits: Sequence[Orbit], slots: list[Slot], offset: int, parts: set[Index], first: list[Element]
) -> dict[Index, list[Element]]:
    """first·binom(α, γ)·ξ^(α−γ) in each slot, for parts α that begin at axis `offset`."""
    vectors: dict[Index, list[Element]] = {(): first}
    for j in range(len(next(iter(parts)))):
        prefixes = sorted({part[: j + 1] for part in parts})
        bases = [orbits[i].base[offset + j] for i, _ in slots]
        factors = _factors(orbits, slots, j, offset)
        is_simple = not any(gamma[j] for _, gamma in slots)
        shorter, vectors = vectors, {}
        for prefix in prefixes:
            if is_simple and (before := vectors.get(step(prefix, j, -1))):
                vectors[prefix] = list(map(mul, before, bases))
            else:
                vectors[prefix] = list(map(mul, shorter[prefix[:-1]], factors(prefix[j])))
    return vectors


def _factors(
    orbits: Sequence[Orbit], slots: list[Slot], j: int, offset: int
) -> Callable[[int], list[Element]]:
    """k ↦ binom(k, γ_j)·ξ^(k−γ_j) in each slot, where ξ is the base on axis `offset` + j."""
    bases = [orbit.base[offset + j] for orbit in orbits]
    shifts = {gamma[j] for _, gamma in slots}
    powers: dict[int, list[Element]] = {}

    def times_binomial(k: int, g: int) -> list[Any]:
        if not (count := binomial(k, g)):
            return [0] * len(bases)
        if k - g not in powers:
            if before := powers.get(k - g - 1):
                powers[k - g] = list(map(mul, before, bases))
            else:
                powers[k - g] = [o.stem.field.power(x, k - g) for o, x in zip(orbits, bases)]
        return powers[k - g] if count == 1 else [x * count for x in powers[k - g]]

    @cache
    def factors(k: int) -> list[Element]:
        by_shift = {g: times_binomial(k, g) for g in sorted(shifts, reverse=True)}
        return [by_shift[gamma[j]][i] for i, gamma in slots]

    return factors
