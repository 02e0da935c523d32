"""Exact values of a sum of orbits at many indices.

Each index is cut into a head and a tail. A value is the scalar product of a vector for the head
and one for the tail, so few vectors serve many indices.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from math import lcm, prod
from operator import getitem, mul
from typing import Any

from flint import fmpq

from prony_exact.algebra.indices import Index, binomial
from prony_exact.algebra.orbit import Orbit
from prony_exact.arithmetic.field import Element, Field, Polynomial, Vectors
from prony_exact.arithmetic.rationals import QQ, Rationals
from prony_exact.arithmetic.stem import Stem

# Up to this many bits in a power, Python's own integers are the faster ones.
_SHORT = 1000

Slot = tuple[int, Index]  # an orbit's position and an exponent γ


def evaluate(field: Field, orbits: Sequence[Orbit], indices: Sequence[Index]) -> list[Element]:
    """The values; an index may be negative where no base is zero."""
    if not (orbits and indices):
        return [field.zero] * len(indices)
    if field is QQ and len(indices) > 16 and all(orbit.degree == 1 for orbit in orbits):
        scales = [lcm(*(int(x.q) for x in axis)) for axis in zip(*(o.base for o in orbits))]
        bits = max(QQ.size(x) for orbit in orbits for x in orbit.base)
        bits += max(scales).bit_length()
        if min(map(min, indices)) >= 0 and bits * max(map(sum, indices)) <= _SHORT:
            return _in_integers(orbits, indices, scales)
    return _by_pairing(field, orbits, indices)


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
    """Python's integers, which beat FLINT's rationals several times over while they are short."""

    zero: Any = 0
    one: Any = 1

    def power(self, element: Any, exponent: int) -> Element:
        return element**exponent

    def pairings(self, left: Vectors, right: Vectors, pairs: Sequence[Any]) -> list[Element]:
        return [sum(map(mul, left[i], right[k])) for i, k in pairs]


def _in_integers(
    orbits: Sequence[Orbit], indices: Sequence[Index], scales: list[int]
) -> list[Element]:
    """Multiply axis j of every base by scales[j], and all weights by their common denominator."""
    reach = map(max, zip(*indices, *(gamma for orbit in orbits for gamma in orbit.weights)))
    powers = [[d**k for k in range(highest + 1)] for d, highest in zip(scales, reach)]

    def scale(index: Index) -> int:
        return prod(map(getitem, powers, index))

    common = lcm(*(int(QQ(w).q) for orbit in orbits for w in orbit.weights.values()))
    stem = Stem(_Integers(), QQ.poly([0, 1]))
    scaled = [
        Orbit(
            stem,
            tuple(int(QQ(x * d).p) for x, d in zip(orbit.base, scales)),
            {gamma: int(QQ(w * common).p) * scale(gamma) for gamma, w in orbit.weights.items()},
        )
        for orbit in orbits
    ]
    values: list[Any] = _by_pairing(stem.field, scaled, indices)
    return [fmpq(value, common * scale(index)) for value, index in zip(values, indices)]


def _by_pairing(field: Field, orbits: Sequence[Orbit], indices: Sequence[Index]) -> list[Element]:
    half = len(indices[0]) // 2
    pairs = [(index[:half], index[half:]) for index in indices]
    slots = [(i, gamma) for i, orbit in enumerate(orbits) for gamma in orbit.weights]
    tail_slots = list(dict.fromkeys((i, gamma[half:]) for i, gamma in slots))
    position = {slot: k for k, slot in enumerate(tail_slots)}
    targets = [position[i, gamma[half:]] for i, gamma in slots]
    stems = [orbits[i].stem for i, _ in tail_slots]
    weights = [orbits[i].weights[gamma] for i, gamma in slots]

    left = {}
    for head, vector in _vectors(orbits, slots, 0, {head for head, _ in pairs}, weights).items():
        sums = [stem.field.zero for stem in stems]
        for target, entry in zip(targets, vector):
            sums[target] += entry
        left[head] = sums

    ones = [stem.field.one for stem in stems]
    right = _vectors(orbits, tail_slots, half, {tail for _, tail in pairs}, ones)
    if any(stem.degree > 1 for stem in stems):
        left = {
            head: [x for stem, entry in zip(stems, vector) for x in _dual_coordinates(stem, entry)]
            for head, vector in left.items()
        }
        right = {
            tail: [x for stem, entry in zip(stems, vector) for x in stem.coordinates(entry)]
            for tail, vector in right.items()
        }
    return field.pairings(left, right, pairs)


def _dual_coordinates(stem: Stem, element: Element) -> list[Element]:
    """The vector whose product with the coordinates of y is `stem.top(element * y)`."""
    vector = [stem.top(element)]
    for _ in range(stem.degree - 1):
        element = element * stem.root
        vector.append(stem.top(element))
    return vector


def _vectors(
    orbits: Sequence[Orbit], slots: list[Slot], offset: int, parts: set[Index], first: list[Element]
) -> dict[Index, list[Element]]:
    """first·binom(α, γ)·ξ^(α−γ) in each slot, for parts α that begin at axis `offset`."""
    vectors: dict[Index, list[Element]] = {(): first}
    for j in range(len(next(iter(parts)))):
        exponents = {part[j] for part in parts}
        shifts = {gamma[j] for _, gamma in slots}
        counts = {k: {g: binomial(k, g) for g in shifts} for k in exponents}
        needed = {k - g for k in exponents for g in shifts if counts[k][g]}
        powers = _powers(orbits, offset + j, needed)
        factors = {
            k: [
                powers[k - gamma[j]][i] * count if (count := counts[k][gamma[j]]) else 0
                for i, gamma in slots
            ]
            for k in exponents
        }
        vectors = {
            prefix: list(map(mul, vectors[prefix[:-1]], factors[prefix[-1]]))
            for prefix in {part[: j + 1] for part in parts}
        }
    return vectors


def _powers(
    orbits: Sequence[Orbit], axis: int, exponents: Iterable[int]
) -> dict[int, list[Element]]:
    bases = [orbit.base[axis] for orbit in orbits]
    powers: dict[int, list[Element]] = {}
    for k in sorted(exponents):
        if k - 1 in powers:
            powers[k] = list(map(mul, powers[k - 1], bases))
        else:
            powers[k] = [orbit.stem.field.power(x, k) for orbit, x in zip(orbits, bases)]
    return powers
