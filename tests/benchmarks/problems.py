"""Recurrences, matrix powers and series beside SymPy: python -m tests.benchmarks.problems

Each answer is a closed form or a coefficient, and is compared with direct iteration.
"""

import argparse
import multiprocessing
import random
import statistics
import time

import sympy
from sympy import Function, KroneckerDelta, Matrix, S, prod
from sympy.abc import n, x
from sympy.core.cache import clear_cache

from prony_exact import from_generating_function, matrix_power, solve_recurrence

a = Function("a")
FAR = 40


def recurrence(weights, forcing):
    """a(n) = Σ weights[k]·a(n − 1 − k) + forcing, from a(k) = k + 1."""
    rule = sum(c * a(n - k) for k, c in enumerate(weights, 1)) + forcing
    known = {a(k): S(k + 1) for k in range(len(weights))}
    given = a(n) - rule, a(n), dict(known)
    for k in range(len(weights), FAR + 1):
        known[a(k)] = rule.subs(n, k).xreplace(known)
    return (
        lambda: solve_recurrence(*given).as_expr(),
        lambda: sympy.rsolve(*given),
        lambda found: agrees(found, known[a(FAR)]),
    )


def power(A):
    return (
        lambda: matrix_power(A, n),
        lambda: A**n,
        lambda found: all(map(agrees, found[0, :], (A**FAR)[0, :])),
    )


def drawn(size):
    generator = random.Random(size)
    return Matrix(size, size, lambda *_: generator.randint(-9, 9))


def coefficient(denominator, index):
    F, (_, *weights) = 1 / denominator, sympy.Poly(denominator, x).all_coeffs()[::-1]
    terms = [1]
    while len(terms) <= index:
        terms.append(-sum(c * t for c, t in zip(weights, reversed(terms))))
    return (
        lambda: from_generating_function(F, x)(index),
        lambda: sympy.series(F, x, 0, index + 1).coeff(x, index),
        lambda found: found == terms[index],
    )


def agrees(formula, value):
    error = formula.subs(n, FAR).evalf(60) - value
    return error.is_number and abs(error) < 1e-20 * max(1, abs(value))


PROBLEMS = {
    "`rsolve`: Fibonacci": lambda: recurrence([1, 1], 0),
    "`rsolve`: order 2, forced by n²·2ⁿ": lambda: recurrence([4, -4], n**2 * 2**n),
    "`rsolve`: order 1, forced by an impulse": lambda: recurrence([2], KroneckerDelta(n, 3)),
    "`rsolve`: order 5, no radicals": lambda: recurrence([0, 0, 0, 1, 1], 0),
    "`A**n`: 2 × 2": lambda: power(drawn(2)),
    "`A**n`: 3 × 3, singular and defective": lambda: power(
        Matrix([[0, 1, 1], [0, 0, 1], [0, 0, 2]])
    ),
    "`A**n`: 3 × 3": lambda: power(drawn(3)),
    "`A**n`: 10 × 10": lambda: power(drawn(10)),
    "`A**n`: 30 × 30": lambda: power(drawn(30)),
    "`series`: 1/(1 − x − x²) at x¹⁰": lambda: coefficient(1 - x - x**2, 10),
    "`series`: 1/(1 − x − x²) at x¹⁰⁰": lambda: coefficient(1 - x - x**2, 100),
    "`series`: coins 1, 5, 10, 25 at x¹⁰⁰": lambda: coefficient(
        prod(1 - x**k for k in (1, 5, 10, 25)), 100
    ),
}


def measured(name, side):
    """The median processor time of up to five runs with SymPy's cache empty, or the fault."""
    *solvers, is_right = PROBLEMS[name]()
    times = []
    while len(times) < 5 and sum(times) < 2:
        clear_cache()
        began = time.process_time()
        try:
            found = solvers[side]()
        except Exception as error:
            return type(error).__name__
        times.append(time.process_time() - began)
    if found is None or found.has(sympy.MatPow):
        return "no answer"
    seconds = statistics.median(times)
    shown = f"{seconds:.2g} s" if seconds >= 0.1 else f"{1000 * seconds:.2g} ms"
    return shown if is_right(found) else f"wrong, in {shown}"


def cell(name, side, limit):
    with multiprocessing.Pool(1) as pool:
        try:
            return pool.apply_async(measured, (name, side)).get(limit)
        except multiprocessing.TimeoutError:
            return f"over {limit:g} s"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--limit", type=float, default=30, help="seconds for each cell")
    limit = parser.parse_args().limit
    print("| problem | prony_exact | SymPy |\n| --- | --- | --- |")
    for name in PROBLEMS:
        print(f"| {name} | {cell(name, 0, limit)} | {cell(name, 1, limit)} |", flush=True)
