"""Our three clocks on a workload, and the count of the samples that a function is asked for."""

import random
import sys
from functools import partial
from math import prod
from operator import add

import sympy
from flint import fmpq

import prony_exact
from prony_exact.errors import NotEnoughSamples

from .checks import check_formula, check_recurrences, check_result
from .peers.singular import spell
from .process import expect
from .worker import Trial
from .workloads import SQUARES, WORKLOADS, Workload, fibonacci, rational, simplex


def forget():
    """Empty the package's caches, or a repeat would find its roots already isolated."""
    for name, module in list(sys.modules.items()):
        if name.partition(".")[0] == "prony_exact":
            for member in list(vars(module).values()):
                if callable(member) and hasattr(member, "cache_clear"):
                    member.cache_clear()


def fresh_result(samples):
    forget()
    return (prony_exact.reconstruct(samples),)


def reconstruction(workload):
    run = partial(prony_exact.reconstruct, workload.samples())
    return Trial(run, partial(check_result, workload=workload))


def reconstruct(name, seed):
    return reconstruction(WORKLOADS[name](seed))


def reconstruct_fibonacci(length):
    return reconstruction(fibonacci(length))


def square(kind, side):
    """A table of multiplicity 6, as nested lists."""
    function = SQUARES[kind]
    workload = Workload(2, ((1, 6),), 2 * side, lambda index: fmpq(function(*index)))
    table = [[function(n, k) for k in range(side)] for n in range(side)]
    return Trial(partial(prony_exact.reconstruct, table), partial(check_result, workload=workload))


def refuse_noise(side, seed):
    rng = random.Random(seed)
    table = [[rng.randint(-999, 999) for _ in range(side)] for _ in range(side)]
    return refusing(table, NotEnoughSamples)


def refusing(samples, error):
    def run():
        try:
            prony_exact.reconstruct(samples)
        except error:
            return True
        return False

    return Trial(run, lambda refused: expect(refused, "it was not refused"))


def as_expr(name, seed):
    workload = WORKLOADS[name](seed)
    return Trial(
        lambda result: (result.as_expr(), result.variables),
        lambda answer: check_formula(*answer, workload),
        partial(fresh_result, workload.samples()),
    )


def groebner_basis(name, seed):
    """In several variables the check hands back the basis, for Singular."""
    workload = WORKLOADS[name](seed)

    def check(basis):
        check_recurrences(basis, workload)
        return [spell(polynomial) for polynomial in basis] if workload.dimension > 1 else None

    prepare = partial(fresh_result, workload.samples())
    return Trial(lambda result: result.groebner_basis, check, prepare)


CLOCKS = {"reconstruct": reconstruct, "as_expr()": as_expr, "groebner_basis": groebner_basis}


def hyperbolic_cross(dimension, size):
    indices = [()]
    for _ in range(dimension):
        indices = [(*head, k) for head in indices for k in range(size // prod(a + 1 for a in head))]
    return indices


def sumset(left, right):
    return {tuple(map(add, a, b)) for a in left for b in right}


def paper_samples(bound, normal_set):
    """|Υ_N + Γ_d| with d the degree at which SMILE stops, and the part of it that SMILE reads.

    SMILE reads only the columns of the normal set and of the leading monomials.
    """
    normal = set(normal_set)
    dimension = len(normal_set[0])
    steps = simplex(dimension, 1)
    border = sumset(normal, steps) - normal
    multiples = sumset(border, steps[1:])
    rows = set(hyperbolic_cross(dimension, bound))
    whole = rows
    for _ in range(max(map(sum, border))):
        whole = sumset(whole, steps)
    return len(whole), len(sumset(rows, normal | (border - multiples)))


def count_samples(dimension, multiplicity, bound, seed):
    """The check hands back our count, the paper's two, and the size of the proof's cross."""
    workload = rational(dimension, multiplicity, 0, seed)

    def run():
        asked = []

        def function(*index):
            asked.append(index)
            return workload.value(index)

        variables = sympy.symbols(f"n1:{dimension + 1}")
        return prony_exact.reconstruct(function, variables, bound=bound), asked

    def check(answer):
        result, asked = answer
        expect(result.evidence.proved, "not proved")
        check_result(result, workload)
        whole, read = paper_samples(bound, result.normal_set)
        cross = len(hyperbolic_cross(dimension, bound + multiplicity))
        return {"asked": len(asked), "paper": whole, "smile": read, "cross": cross}

    return Trial(run, check)
