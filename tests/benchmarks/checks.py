"""Checks of an answer against a workload's true values, at indices outside its samples."""

import sympy
from flint import fmpq

from .process import expect


def to_sympy(value):
    return sympy.Rational(int(value.p), int(value.q))


def check_result(result, workload):
    expect(result.multiplicity == workload.multiplicity, f"multiplicity {result.multiplicity}")
    for index in workload.outside():
        expect(result(*index) == to_sympy(workload.value(index)), f"wrong value at {index}")


def check_number(number, workload, index):
    """Exactly if the number is rational, otherwise to 20 digits."""
    true = to_sympy(workload.value(index))
    if number.is_Rational:
        expect(number == true, f"wrong value at {index}")
    else:
        expect(not number.free_symbols, "the formula has undetermined constants")
        error = abs(number.evalf(30, maxn=3000) - true)
        expect(error <= (1 + abs(true)) / 10**20, f"wrong value at {index}")


def check_formula(formula, variables, workload):
    index = workload.outside()[1]
    check_number(formula.subs(dict(zip(variables, index))), workload, index)


def check_recurrences(polynomials, workload):
    """Each polynomial, read as a recurrence, must hold beyond the samples."""
    expect(polynomials, "no polynomials")
    origin = workload.outside()[0]
    terms = [polynomial.as_dict() for polynomial in polynomials]
    values = {
        shift: workload.value(tuple(a + b for a, b in zip(origin, shift)))
        for shift in set().union(*terms)
    }
    for polynomial in terms:
        total = sum(fmpq(c.p, c.q) * values[shift] for shift, c in polynomial.items())
        expect(total == 0, f"a recurrence fails at {origin}")
