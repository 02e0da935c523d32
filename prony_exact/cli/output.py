"""An answer as text, LaTeX or JSON."""

from __future__ import annotations

import json
from argparse import Namespace
from collections.abc import Iterator
from typing import Any

import sympy
from sympy import Expr
from sympy.printing.str import StrPrinter

from prony_exact.cli.problem import Problem
from prony_exact.conversion import to_fmpq
from prony_exact.reconstruction import Reconstruction, inside
from prony_exact.results import display

Row = list[tuple[tuple[Any, ...], Expr]]


class _Printer(StrPrinter):
    """Python takes quadratic time to print a long integer; FLINT does not."""

    def _print_Rational(self, number: Expr) -> str:
        return str(to_fmpq(number))

    _print_Integer = _print_Rational


def _in_full(value: Any, latex: bool = False) -> str:
    expr = sympy.sympify(value, strict=True)
    # Sorting the terms of a long sum evaluates each of them.
    settings = {"order": "none" if display.length(expr) > display.BUDGET else None}
    return sympy.latex(expr, **settings) if latex else _Printer(settings).doprint(expr)


def _following(result: Reconstruction, problem: Problem) -> list[Row]:
    function = inside(result).function
    points = [[problem.grid.point(index) for index in row] for row in problem.following]
    # The result counts from its first sample, which need not have the index 0.
    origin = problem.grid.index(function.grid.start) or ()
    indices = [
        tuple(k - o for k, o in zip(index, origin)) for row in problem.following for index in row
    ]
    values = iter(function.values(indices))
    return [[(point, next(values)) for point in row] for row in points]


def as_text(result: Reconstruction, problem: Problem, options: Namespace) -> str:
    latex, lines = options.latex, []
    if options.explain:
        explanation = result.explain()
        lines += [explanation._repr_latex_() if latex else str(explanation), ""]
    if latex or options.form:
        formula = _in_full(result.as_expr(form=options.form or "power"), latex)
    else:
        formula = sympy.sstr(result)
    lines += [formula, f"% {result.evidence}" if latex else f"  ({result.evidence})"]
    if "..." in formula:
        lines.append("  (shortened; --form power, --latex or --json prints all of it)")
    if rows := _following(result, problem):
        lines += ("% " * latex + line for line in _next_lines(result, rows, latex))
    return "\n".join(lines)


def _next_lines(result: Reconstruction, rows: list[Row], latex: bool) -> Iterator[str]:
    if len(result.variables) == 1:
        rows = [[entry for row in rows for entry in row]]
    names = _point(result.variables)
    for row in rows:
        first, last = _point(row[0][0]), _point(row[-1][0])
        span = first if first == last else f"{first} to {last}"
        yield f"next ({names} = {span}): " + ", ".join(_in_full(v, latex) for _, v in row)


def _point(point: tuple[Any, ...]) -> str:
    text = ", ".join(map(str, point))
    return text if len(point) == 1 else f"({text})"


def as_json(result: Reconstruction, problem: Problem, options: Namespace) -> str:
    formula, evidence = result.as_expr(form=options.form or "power"), result.evidence
    record: dict[str, Any] = {
        "formula": _in_full(formula),
        "variables": list(map(str, result.variables)),
        "multiplicity": result.multiplicity,
        "terms": [
            {
                "base": list(map(_in_full, term.base)),
                "frequency": list(map(_in_full, term.frequency)),
                "coefficient": _in_full(term.coefficient),
                "multiplicity": term.multiplicity,
            }
            for term in result.terms
        ],
        "evidence": {
            "samples": evidence.samples,
            "surplus": evidence.surplus,
            "proved": evidence.proved,
            "bound": evidence.bound,
            "untested": list(evidence.untested),
        },
        "layout": problem.layout,
    }
    if options.next is not None:
        record["next"] = [
            {"point": list(map(_in_full, point)), "value": _in_full(value)}
            for row in _following(result, problem)
            for point, value in row
        ]
    if options.latex:
        record["latex"] = _in_full(formula, latex=True)
    if options.explain:
        record["explanation"] = result.explain()._plain()
    return json.dumps(record, indent=2)
