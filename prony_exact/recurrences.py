"""Linear recurrences with constant coefficients and exponential-polynomial forcing."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import count
from typing import Any

import sympy
from sympy import Expr, Symbol
from sympy.core.function import AppliedUndef

from prony_exact import limits
from prony_exact.arithmetic.field import Element, Field, pivot_columns
from prony_exact.conversion import is_integer
from prony_exact.domains.domain import Domain, is_zero
from prony_exact.domains.primitives import in_primitives, primitives
from prony_exact.domains.relations import HiddenRelation
from prony_exact.engine.sequences import checked_orbits
from prony_exact.errors import InvalidSamples, LimitExceeded, PronyError
from prony_exact.hints import Number
from prony_exact.reconstruction import Reconstruction
from prony_exact.results.conditions import reject_hidden_relations
from prony_exact.results.evidence import Evidence
from prony_exact.results.function import ExponentialPolynomial
from prony_exact.sampling.bounds import too_large, usable_bound
from prony_exact.sampling.expressions import ExpressionFunction, is_expression
from prony_exact.sampling.grid import Grid, make_grid, reject_clashes
from prony_exact.sampling.sources import ExpressionSamples
from prony_exact.sampling.values import as_sympy, exact_expression, exact_value


@dataclass(frozen=True)
class _Linear:
    """What is `written`, as Σ coefficients[k]·a(k) + constant."""

    written: Expr
    coefficients: dict[int, Expr]
    constant: Expr


@dataclass(frozen=True)
class _Recurrence:
    """The `equation` is Σ coefficients[k]·a(n + low + k) = forcing(n), with nonzero ends."""

    equation: ExpressionFunction
    unknown: Expr
    coefficients: list[Expr]
    low: int
    forcing: Expr

    @property
    def order(self) -> int:
        return len(self.coefficients) - 1


def solve_recurrence(
    equation: Expr | sympy.Eq,
    unknown: Expr,
    initial: Mapping[Any, Number] | Sequence[Number] | None = None,
) -> Reconstruction:
    """The proved solution of a linear recurrence; the arguments are those of `sympy.rsolve`.

    `initial` is {a(0): 1, ...}, {0: 1, ...} or a list from a(0) on.
    A value may hold other values of the unknown, linearly.
    Missing values become the symbols C0, C1, ....

    Returns a `Reconstruction`. Raises `InvalidSamples` if the equation is not linear with constant
    coefficients, or if the initial values contradict it.

    >>> from sympy import Eq, Function
    >>> from sympy.abc import n
    >>> a = Function("a")
    >>> solve_recurrence(Eq(a(n), 2*a(n - 1) + 3*n**2), a(n), {a(0): 1}).as_expr()
    19*2**n - 3*n**2 - 12*n - 18
    """
    recurrence = _parse(equation, unknown)
    conditions = _conditions(initial, unknown)
    indices = {k for condition in conditions for k in condition.coefficients}
    start = 0 if all(0 <= k < recurrence.order for k in indices) else min(indices)
    if max(indices, default=start) - start >= limits.INITIAL_VALUE_SPAN:
        raise LimitExceeded(
            f"initial values are more than {limits.INITIAL_VALUE_SPAN:,} apart; give closer ones"
        )
    grid = make_grid(unknown.args, start, None)
    forcing = ExpressionFunction(recurrence.forcing, recurrence.equation.variables)
    # The first equation is the one whose lowest index is the start.
    forces = ExpressionSamples(forcing, make_grid(unknown.args, start - recurrence.low, None))
    if forces.bound is None:
        raise InvalidSamples(
            f"the forcing term {recurrence.forcing} is not known to be an exponential polynomial; "
            "write it with polynomials, powers, sines and cosines, or try sympy.rsolve"
        )
    if usable_bound(forces.bound) is None:
        raise too_large("the forcing term", "give initial values past its breakpoints")
    try:
        return _solved(recurrence, conditions, grid, forces)
    except (HiddenRelation, _Unchecked):
        if (formal := forces.formal()) is None:
            raise
    return _solved(recurrence, conditions, grid, formal)


class _Unchecked(PronyError):
    def __init__(self, *_: Any) -> None:
        super().__init__(
            "the solution failed its exact check; write the equation with fewer distinct "
            "constants, or report it"
        )


def _solved(
    recurrence: _Recurrence, conditions: list[_Linear], grid: Grid, forces: ExpressionSamples
) -> Reconstruction:
    forcing_bound = 0 if recurrence.forcing == 0 else forces.bound or 0
    bound, start = recurrence.order + forcing_bound, int(grid.start[0])
    reach = max((k - start + 1 for c in conditions for k in c.coefficients), default=0)
    points = [forces.grid.point((k,)) for k in range(max(2 * bound + 1, reach))]
    forced = [as_sympy(exact_value(forces.function(*x), x)) for x in points]
    window = _window(recurrence, conditions, start, forced[: max(reach - recurrence.order, 0)])
    # What must vanish, as the caller wrote it.
    equation = replace(recurrence.equation, hidden=forces.function.hidden)
    written = [equation(*x) for x in points[: 2 * forcing_bound + 2]]
    written += [condition.written for condition in conditions]
    calls = {call for x in written for call in x.atoms(recurrence.unknown.func)}
    leaves = [p for p in primitives(written) if not p.has(recurrence.unknown.func)]
    numbers = [*recurrence.coefficients, *window, *forced[: 2 * bound + 1]]
    reject_clashes({s for x in numbers for s in x.free_symbols}, grid.variables)
    domain = Domain([*numbers, *leaves])
    field = domain.field
    coefficients, first, right = (
        list(map(domain.element, part))
        for part in (recurrence.coefficients, window, forced[: 2 * bound + 1])
    )
    terms = _unrolled(field, coefficients, first, right)
    # The recurrence of the forcing term removes it, so the product annihilates the solution.
    removal = field.shortest_recurrence(right[: 2 * forcing_bound])
    orbits = checked_orbits(field, field.monic(field.poly(coefficients)) * removal, terms)
    if orbits is None:
        raise _Unchecked
    function = ExponentialPolynomial(domain, grid, orbits)
    reject_hidden_relations(function)
    values = function.elements([(int(call.args[0]) - start,) for call in calls])
    known = {in_primitives(call): value for call, value in zip(calls, values)}
    if any(domain.element(x, known) for x in written):
        raise _Unchecked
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


def _window(
    recurrence: _Recurrence, conditions: list[_Linear], start: int, forces: list[Expr]
) -> list[Expr]:
    """The first terms, as many as the order, with a new symbol for each degree of freedom."""
    order = recurrence.order
    known = [*recurrence.coefficients, *forces]
    known += [x for c in conditions for x in (*c.coefficients.values(), c.constant)]
    domain = Domain(known, guarded=True)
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
    entries = []
    for condition in conditions:
        weights = list(map(domain.element, condition.coefficients.values()))
        *left, right = (
            field.dot(weights, (s[k - start] for k in condition.coefficients))
            for s in (*solutions, particular)
        )
        entries += [*left, -right - domain.element(condition.constant)]
    echelon, rank = field.matrix(len(conditions), order + 1, entries).rref()
    pivots = pivot_columns(echelon, rank)
    if order in pivots:
        raise InvalidSamples("the initial values contradict the recurrence; correct or remove one")
    taken = {
        str(s) for x in (*known, recurrence.forcing, recurrence.unknown) for s in x.free_symbols
    }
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
    expr = equation.lhs - equation.rhs if isinstance(equation, sympy.Eq) else equation
    if not (is_expression(expr) and expr.has(unknown.func)):
        raise InvalidSamples(
            f"the equation does not hold {unknown}; give an Eq or an expression in it"
        )
    # The index may be declared positive, say, and yet be 0 in the first equation.
    n = Symbol(unknown.args[0].name)
    expr = exact_expression(expr, "the equation")
    reject_clashes(expr.free_symbols - set(unknown.args), unknown.args)
    expr = expr.xreplace({unknown.args[0]: n})
    linear = _linear(expr, unknown, n)
    coefficients = {}
    for shift, coefficient in linear.coefficients.items():
        if coefficient.has(n) and (coefficient := coefficient.expand()).has(n):
            raise InvalidSamples(
                f"the coefficient of {unknown.func(n + shift)} depends on {n}; only constant "
                "coefficients are solved here, so try sympy.rsolve"
            )
        if not is_zero(coefficient):
            coefficients[shift] = coefficient
    if not coefficients:
        raise InvalidSamples(f"{unknown} cancels from the equation; check its coefficients")
    low, high = min(coefficients), max(coefficients)
    if high - low > limits.DERIVED_BOUND:
        raise LimitExceeded(
            f"the order is above the limit of {limits.DERIVED_BOUND:,}; use a lower one"
        )
    dense = [coefficients.get(k, sympy.S.Zero) for k in range(low, high + 1)]
    return _Recurrence(ExpressionFunction(expr, (n,)), unknown, dense, low, -linear.constant)


def _linear(expr: Expr, unknown: Expr, origin: Expr) -> _Linear:
    """An expression as a combination of the values a(origin + k) and a constant."""
    placeholders = {call: sympy.Dummy() for call in sympy.ordered(expr.atoms(unknown.func))}
    linear, coefficients = expr.xreplace(placeholders), dict[int, Expr]()
    for call, placeholder in placeholders.items():
        if len(call.args) != 1 or not (shift := (call.args[0] - origin).expand()).is_Integer:
            raise InvalidSamples(
                f"{call} is not a shift of {unknown.func(origin)}; only integer shifts are solved"
            )
        coefficient = linear.diff(placeholder)
        if coefficient.has(*placeholders.values()) or not linear.is_polynomial(placeholder):
            raise InvalidSamples(
                f"the equation is not linear in {call}; only linear ones are solved"
            )
        coefficients[int(shift)] = coefficients.get(int(shift), 0) + coefficient
    constant = linear.xreplace(dict.fromkeys(placeholders.values(), sympy.S.Zero))
    return _Linear(expr, coefficients, constant)


def _conditions(initial: Any, unknown: Expr) -> list[_Linear]:
    if initial is None:
        return []
    if isinstance(initial, list | tuple):
        initial = dict(enumerate(initial))
    if not isinstance(initial, Mapping):
        raise InvalidSamples("give the initial values as a dict, such as {a(0): 1}, or as a list")
    given: dict[int, _Linear] = {}
    for key, value in initial.items():
        is_call = isinstance(key, AppliedUndef) and key.func == unknown.func and len(key.args) == 1
        index = key.args[0] if is_call else key
        if not is_integer(index) or int(index) in given:
            raise InvalidSamples(
                f"{key} is not a new index; use keys like {unknown.func(0)} or 0, once each"
            )
        call, value = unknown.func(int(index)), as_sympy(exact_value(value, index))
        if value.has(unknown.args[0]):
            raise InvalidSamples(
                f"the initial value {value} holds {unknown.args[0]}; give a constant"
            )
        # {a(0): a(0)} asks for the solution in terms of a(0).
        named = _Linear(sympy.S.Zero, {int(index): sympy.S.One}, -call)
        given[int(index)] = named if value == call else _linear(call - value, unknown, sympy.S.Zero)
    return list(given.values())
