"""What SymPy offers on its own."""

import sympy

from ..checks import check_formula, check_recurrences, to_sympy
from ..process import expect
from ..worker import Trial
from ..workloads import WORKLOADS, simplex


def recurrence(name, seed):
    """One variable: `find_linear_recurrence`, then `rsolve`."""
    workload = WORKLOADS[name](seed)
    terms = [to_sympy(value) for value in workload.samples().values()]
    n, a = sympy.Symbol("n", integer=True), sympy.Function("a")

    def run():
        found = sympy.SeqPer(terms, (n, 0, len(terms) - 1)).find_linear_recurrence(len(terms))
        order = len(found)
        equation = a(n + order) - sum(c * a(n + order - lag) for lag, c in enumerate(found, 1))
        return sympy.rsolve(equation, a(n), {a(k): terms[k] for k in range(order)})

    def check(formula):
        expect(formula not in (None, 0), f"rsolve returned {formula}")
        check_formula(formula, [n], workload)

    return Trial(run, check)


def null_space(name, seed):
    """Several variables: a Hankel null space, then `solve`. This gives the bases alone."""
    workload = WORKLOADS[name](seed)
    samples = {index: to_sympy(value) for index, value in workload.samples().items()}
    gens = sympy.symbols(f"z1:{workload.dimension + 1}")
    indices = sorted(simplex(workload.dimension, workload.degree // 2), key=sum)

    def run():
        hankel = sympy.Matrix(
            [[samples[tuple(map(sum, zip(a, b)))] for b in indices] for a in indices]
        )
        ideal = [sympy.Poly(dict(zip(indices, vector)), gens) for vector in hankel.nullspace()]
        return ideal, sympy.solve([p.as_expr() for p in ideal], gens, dict=True)

    def check(answer):
        ideal, zeros = answer
        check_recurrences(ideal, workload)
        bases = sum(conjugates for conjugates, _ in workload.components)
        expect(len(zeros) == bases, f"solve found {len(zeros)} of {bases} bases")
        for zero in zeros:
            point = {z: x.evalf(60) for z, x in zero.items()}
            for polynomial in ideal:
                terms = [term.xreplace(point).expand() for term in polynomial.as_expr().args]
                expect(abs(sum(terms)) <= sum(map(abs, terms)) / 10**30, "a base is wrong")

    return Trial(run, check)
