"""A floating-point matrix pencil, told the rank. It marks the floor; its accuracy is not judged."""

from flint import fmpq

from ..process import expect
from ..worker import Trial
from ..workloads import WORKLOADS, simplex


def damped_floats(workload):
    """The samples divided by their growth, which would overflow a float in one variable."""
    samples = workload.samples()
    bits = max(value.p.bit_length() - value.q.bit_length() for value in samples.values())
    growth = fmpq(round(1024 * 2 ** (bits / workload.degree)), 1024)
    damped = {index: value / growth ** sum(index) for index, value in samples.items()}
    return {index: int(value.p) / int(value.q) for index, value in damped.items()}


def pencil(name, seed):
    """The square Hankel matrices that take in all the samples are built before the clock starts."""
    import numpy as np

    workload = WORKLOADS[name](seed)
    samples, rank = damped_floats(workload), workload.multiplicity
    indices = simplex(workload.dimension, workload.degree // 2)
    hankel, *shifted = (
        np.array([[samples[tuple(map(sum, zip(a, b, shift)))] for b in indices] for a in indices])
        for shift in simplex(workload.dimension, 1)
    )
    weights = np.random.default_rng(seed).normal(size=workload.dimension)

    def run():
        u, sigma, vh = np.linalg.svd(hankel)
        left, right = u[:, :rank].T, vh[:rank].T / sigma[:rank]
        tables = [left @ matrix @ right for matrix in shifted]
        if len(tables) == 1:
            return [np.linalg.eig(tables[0])[0]]
        _, vectors = np.linalg.eig(sum(w * table for w, table in zip(weights, tables)))
        # Rayleigh quotients: the eigenvectors are common to all tables and have length 1.
        return [(vectors.conj() * (table @ vectors)).sum(axis=0) for table in tables]

    def check(coordinates):
        expect(np.isfinite(coordinates).all(), "the bases are not finite")

    return Trial(run, check)
