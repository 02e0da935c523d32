"""Joint eigenvalues of the multiplication tables, grouped into multiple bases.

Rounding splits a base of multiplicity m by about ε^(1/m), but the trace over its invariant subspace
stays accurate. Groupings are proposed from coarse to fine, and the fit to the samples decides.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from itertools import combinations
from math import comb

import numpy as np

from prony_exact.floats.data import Array
from prony_exact.floats.dnsin import FloatQuotient

Group = tuple[int, ...]
_ATTEMPTS = 12


@dataclass(frozen=True)
class Cluster:
    base: Array
    multiplicity: int
    degree: int


def groupings(quotient: FloatQuotient) -> Iterator[list[Cluster]]:
    tables = quotient.tables
    if not len(quotient.one):
        yield []
        return
    # A fixed form with unrelated complex weights separates the bases.
    weights = np.exp(1j * np.sqrt(2 + 3.7 * np.arange(len(tables))) * 2.4 * np.arange(len(tables)))
    weights = weights / np.sqrt(1 + 0.3 * np.arange(len(tables)))
    form: Array = sum(w * table for w, table in zip(weights, tables))
    values, vectors = np.linalg.eig(form)
    halves = _single_linkage(values)

    def moment(group: Group) -> float:
        """As small as the tables' error if the group is one base, however widely it is split."""
        return float(abs(((values[list(group)] - values[list(group)].mean()) ** 2).mean()))

    def is_plausible(group: Group) -> bool:
        radius = abs(values[list(group)] - values[list(group)].mean()).max()
        limit = 100 * quotient.error
        return bool(moment(group) <= limit and radius <= min(2 * limit ** (1 / len(group)), 0.5))

    @cache
    def cluster(group: Group) -> Cluster:
        if len(group) == 1:
            return _cluster(tables, form, vectors[:, group])
        product = np.eye(len(form))
        for value in values[list(group)]:
            product = product @ (form - value * np.eye(len(form)))
        return _cluster(tables, form, np.linalg.svd(product)[2][-len(group) :].conj().T)

    groups, attempts = [tuple(range(len(values)))], 0
    while multiple := [group for group in groups if len(group) > 1]:
        doubtful = [group for group in multiple if not is_plausible(group)]
        if not doubtful and attempts < _ATTEMPTS:
            attempts += 1
            yield [cluster(group) for group in groups]
        worst = max(doubtful or multiple, key=moment)
        groups = [group for group in groups if group != worst] + list(halves[worst])
    yield [cluster(group) for group in groups]


def _single_linkage(values: Array) -> dict[Group, tuple[Group, Group]]:
    """For each group that arises from joining nearest neighbours, the two that it joins."""
    group_of: dict[int, Group] = {i: (i,) for i in range(len(values))}
    halves, points = {}, values.tolist()
    for i, j in sorted(combinations(group_of, 2), key=lambda p: abs(points[p[0]] - points[p[1]])):
        if group_of[i] is not group_of[j]:
            joined = tuple(sorted(group_of[i] + group_of[j]))
            halves[joined] = group_of[i], group_of[j]
            group_of.update(dict.fromkeys(joined, joined))
    return halves


def _cluster(tables: list[Array], form: Array, subspace: Array) -> Cluster:
    m = subspace.shape[1]
    base = np.array([np.trace(subspace.conj().T @ table @ subspace) / m for table in tables])
    if m <= 2 or len(tables) == 1:
        return Cluster(base, m, m - 1)
    # The coefficient's degree is the last power of the nilpotent part that does not vanish.
    local = subspace.conj().T @ form @ subspace
    nilpotent = local - np.trace(local) / m * np.eye(m)
    norms = [np.linalg.norm(np.linalg.matrix_power(nilpotent, k)) + 1e-300 for k in range(m + 1)]
    degrees = [d for d in range(1, m) if comb(d + len(tables), d) >= m]
    drops = {d: norms[d + 1] / norms[d] for d in degrees}
    sharpest = max(min(drops.values()), 1e-12)
    return Cluster(base, m, min(d for d in degrees if drops[d] <= 1e3 * sharpest))
