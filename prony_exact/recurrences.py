"""Linear recurrences with constant coefficients and exponential-polynomial forcing."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any

import sympy
from sympy import Expr, Symbol
from sympy.core.function import AppliedUndef

from prony_exact import limits
from prony_exact.algebra.decomposition import decompose_sequence
from prony_exact.arithmetic.field import Element, Field, pivot_columns
from prony_exact.domains.domain import Domain, is_zero
from prony_exact.engine.sequences import obeys
from prony_exact.errors import InvalidSamples, LimitExceeded, PronyError
from prony_exact.reconstruction import Reconstruction
from prony_exact.results.conditions import reject_hidden_relations
from prony_exact.results.evidence import Evidence
from prony_exact.results.function import ExponentialPolynomial
from prony_exact.sampling.bounds import derived_bound
from prony_exact.sampling.expressions import expression_function
from prony_exact.sampling.grid import make_grid
from prony_exact.sampling.values import as_sympy, exact_value


@dataclass(frozen=True)
class _Recurrence:
    """Σ coefficients[k]·a(n + k) = forcing(n), with nonzero first and last coefficients."""

    n: Symbol
    coefficients: list[Expr]
    forcing: Expr

    @property
    def order(self) -> int:
        return len(self.coefficients) - 1

    def forces(self, start: int, how_many: int) -> list[Expr]:
        force = expression_function(self.forcing, self.n)
        return [as_sympy(exact_value(force(k), k)) for k in range(start, start + how_many)]


def solve_recurrence(equation: Any, unknown: Any, initial: Any = None) -> Reconstruction:
    """The proved solution of a linear recurrence; the arguments are those of `sympy.rsolve`.

    `initial` is {a(0): 1, ...}, {0: 1, ...} or a list from a(0) on.
    Missing values become the symbols C0, C1, ....

    >>> from sympy import Eq, Function
    >>> from sympy.abc import n
    >>> a = Function("a")
    >>> solve_recurrence(Eq(a(n), 2*a(n - 1) + 3*n**2), a(n), {a(0): 1}).as_expr()
    19*2**n - 3*n**2 - 12*n - 18
    """
    recurrence = _parse(equation, unknown)
    given = _initial_values(initial, unknown)
    start = 0 if all(0 <= k < recurrence.order for k in given) else min(given)
    grid = make_grid((recurrence.n,), start, None)
    forcing_bound = 0 if recurrence.forcing == 0 else derived_bound(recurrence.forcing, grid)
    if forcing_bound is None or recurrence.forcing.has(sympy.KroneckerDelta):
        raise InvalidSamples(
            f"the forcing term {recurrence.forcing} is not known to be an exponential polynomial; "
            "write it with polynomials, powers, sines and cosines, or try sympy.rsolve"
        )
    if forcing_bound > limits.DERIVED_BOUND:
        raise LimitExceeded(
            "the forcing term's multiplicity may be too large; expand or simplify it"
        )
    bound = recurrence.order + forcing_bound
    window, forces = _window(recurrence, given, start), recurrence.forces(start, 2 * bound + 1)
    domain = Domain([*recurrence.coefficients, *window, *forces])
    field = domain.field
    coefficients, first, forced = (
        [domain.element(x) for x in part] for part in (recurrence.coefficients, window, forces)
    )
    terms = _unrolled(field, coefficients, first, forced)
    # The recurrence of the forcing term removes it, so the product annihilates the solution.
    removal = field.shortest_recurrence(forced[: 2 * forcing_bound])
    annihilator = field.monic(field.poly(coefficients)) * removal
    if not obeys(field, annihilator, terms):
        raise PronyError("the solution failed its exact check; please report this recurrence")
    function = ExponentialPolynomial(domain, grid, decompose_sequence(field, annihilator, terms))
    reject_hidden_relations(function)
    evidence = Evidence(len(terms), len(terms) - 2 * function.multiplicity, True, bound)
    return Reconstruction(function, evidence, _indices=[(k,) for k in range(len(terms))])


def _unrolled(
    field: Field,
    coefficients: Sequence[Element],
    first: Sequence[Element],
    forces: Sequence[Element],
) -> list[Element]:
    terms, inverse = list(first), field.one / coefficients[-1]
    for k, force in enumerate(forces):
        terms.append((force - field.dot(coefficients, terms[k:])) * inverse)
    return terms


def _window(recurrence: _Recurrence, given: dict[int, Expr], start: int) -> list[Expr]:
    """The first terms, as many as the order, with a new symbol for each degree of freedom."""
    order, reach = recurrence.order, max(given, default=start) - start + 1
    if reach > limits.INITIAL_VALUE_SPAN:
        raise LimitExceeded(
            f"initial values are more than {limits.INITIAL_VALUE_SPAN:,} apart; give closer ones"
        )
    forces = recurrence.forces(start, reach - order)
    known = [*recurrence.coefficients, *given.values(), *forces]
    domain = Domain(known)
    field, coefficients = domain.field, [domain.element(c) for c in recurrence.coefficients]
    # Later terms come first, so that the earliest ones stay free.
    solutions = [
        _unrolled(
            field,
            coefficients,
            [field(int(i == k)) for i in range(order)],
            [field.zero] * len(forces),
        )
        for k in reversed(range(order))
    ]
    particular = _unrolled(
        field, coefficients, [field.zero] * order, list(map(domain.element, forces))
    )
    entries = [
        entry
        for k, value in given.items()
        for entry in (
            *(s[k - start] for s in solutions),
            domain.element(value) - particular[k - start],
        )
    ]
    echelon, rank = field.matrix(len(given), order + 1, entries).rref()
    pivots = pivot_columns(echelon, rank)
    if order in pivots:
        raise InvalidSamples("the initial values contradict the recurrence; correct or remove one")
    taken = {str(s) for x in (*known, recurrence.forcing, recurrence.n) for s in x.free_symbols}
    names = (Symbol(f"C{k}") for k in count() if f"C{k}" not in taken)
    values = {k: next(names) for k in reversed(range(order)) if k not in pivots}
    free = dict(values)
    for i, pivot in enumerate(pivots):
        shares = (domain.to_sympy(echelon[i, k]) * symbol for k, symbol in free.items())
        values[pivot] = domain.to_sympy(echelon[i, order]) - sympy.Add(*shares)
    return [values[k] for k in reversed(range(order))]


def _parse(equation: Any, unknown: Any) -> _Recurrence:
    if not (
        isinstance(unknown, AppliedUndef) and len(unknown.args) == 1 and unknown.args[0].is_Symbol
    ):
        raise InvalidSamples(
            'give the unknown as a(n), with a = sympy.Function("a") and a symbol n'
        )
    (n,) = unknown.args
    expr = equation.lhs - equation.rhs if isinstance(equation, sympy.Eq) else equation
    calls = expr.atoms(unknown.func) if isinstance(expr, Expr) else set()
    if not calls:
        raise InvalidSamples(
            f"the equation does not hold {unknown}; give an Eq or an expression in it"
        )
    expr = expression_function(expr, n).expression
    placeholders = {call: sympy.Dummy() for call in calls}
    linear = expr.xreplace(placeholders)
    coefficients = {}
    for call in sympy.ordered(calls):
        if len(call.args) != 1 or not (shift := (call.args[0] - n).expand()).is_Integer:
            raise InvalidSamples(
                f"{call} is not a shift of {unknown}; only integer shifts are solved"
            )
        coefficient = linear.diff(placeholders[call])
        if coefficient.has(*placeholders.values()) or not linear.is_polynomial(placeholders[call]):
            raise InvalidSamples(
                f"the equation is not linear in {call}; only linear ones are solved"
            )
        if coefficient.has(n) and (coefficient := coefficient.expand()).has(n):
            raise InvalidSamples(
                f"the coefficient of {call} depends on {n}; only constant coefficients are solved "
                "here, so try sympy.rsolve"
            )
        if not is_zero(coefficient):
            coefficients[int(shift)] = coefficient
    if not coefficients:
        raise InvalidSamples(f"{unknown} cancels from the equation; check its coefficients")
    low, high = min(coefficients), max(coefficients)
    if high - low > limits.DERIVED_BOUND:
        raise LimitExceeded(
            f"the order is above the limit of {limits.DERIVED_BOUND:,}; use a lower one"
        )
    forcing = -linear.xreplace(dict.fromkeys(placeholders.values(), sympy.S.Zero))
    dense = [coefficients.get(k, sympy.S.Zero) for k in range(low, high + 1)]
    return _Recurrence(n, dense, forcing.subs(n, n - low))


def _initial_values(initial: Any, unknown: Expr) -> dict[int, Expr]:
    if initial is None:
        return {}
    if isinstance(initial, list | tuple):
        initial = dict(enumerate(initial))
    if not isinstance(initial, Mapping):
        raise InvalidSamples("give the initial values as a dict, such as {a(0): 1}, or as a list")
    given: dict[int, Expr] = {}
    for key, value in initial.items():
        is_call = isinstance(key, AppliedUndef) and key.func == unknown.func and len(key.args) == 1
        index = key.args[0] if is_call else key
        if not hasattr(index, "__index__") or int(index) in given:
            raise InvalidSamples(
                f"{key} is not a new index; use keys like {unknown.func(0)} or 0, once each"
            )
        given[int(index)] = as_sympy(exact_value(value, index))
        if given[int(index)].has(unknown.args[0]):
            raise InvalidSamples(
                f"the initial value {value} holds {unknown.args[0]}; give a constant"
            )
    return given
