"""A fit with its numbers recognised, and a rigorous bound on its distance from the samples."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
import sympy
from flint import arb, fmpq
from sympy import Expr

from prony_exact.algebra.indices import Index
from prony_exact.conversion import to_rational
from prony_exact.errors import InexactSample, PronyError
from prony_exact.floats.least_squares import LeastSquares, pseudoinverse, solved
from prony_exact.floats.rationals import rationalize, simplest_between
from prony_exact.floats.recognition import DEGREE, as_complex, recognise
from prony_exact.floats.values import rounded_up
from prony_exact.pipeline import reconstruct
from prony_exact.reconstruction import Reconstruction, inside
from prony_exact.results.evidence import Evidence
from prony_exact.roots import Root, enclose
from prony_exact.roots.enclosure import tight_ball
from prony_exact.sampling.values import name_of
from prony_exact.threads import precision

_PRECISION = 192


def recognised(fit: LeastSquares, multiplicity: int) -> Reconstruction:
    grid = fit.data.grid
    try:
        with np.errstate(all="ignore"):
            values = _Values(_formula(*_bases(fit)), grid.variables)
        # A term has no more independent shifts than its coefficient has monomials.
        result = reconstruct(values, grid.variables, bound=len(fit.slots), start=grid.start)
        return _measured(result, fit, multiplicity)
    except InexactSample:
        # Bases of any degree are within reach if the samples themselves are simple rationals.
        with suppress(PronyError):
            table = {grid.point(index): value for index, value in fit.data.table.items()}
            result = reconstruct(rationalize(table, tolerance=fit.data.tolerance), grid.variables)
            return _measured(result, fit, multiplicity)
        raise


def _measured(result: Reconstruction, fit: LeastSquares, multiplicity: int) -> Reconstruction:
    """The result with its distance from the samples as its only evidence, if that is small."""
    data, grid = fit.data, fit.data.grid
    if result.multiplicity != multiplicity:
        raise _refusal(
            f"the recognised numbers give multiplicity {result.multiplicity}, not {multiplicity}"
        )
    distance = 0.0
    values = inside(result).function.values(data.indices)
    for index, value, sample, allowed in zip(
        data.indices, values, data.exact_samples(), fit.allowed_errors()
    ):
        with precision(_PRECISION):
            error = rounded_up(abs(tight_ball(value, _PRECISION) - enclose(sample, _PRECISION)))
        error = 0.0 if value == sample else error
        if error > allowed:
            where = name_of(grid.point(index))
            raise _refusal(
                f"the recognised numbers miss the sample at index {where} by {error:.1e}"
            )
        distance = max(distance, error)
    count = len(data.indices)
    surplus = count - (grid.dimension + 1) * multiplicity
    evidence = Evidence(count, surplus, proved=False, distance=distance)
    return Reconstruction(inside(result).function, evidence, "grevlex", data.indices)


def _refusal(reason: str) -> InexactSample:
    return InexactSample(
        f"no exact form was recognised: {reason}. The samples may be too noisy or too few, or "
        f"their numbers not algebraic of degree up to {DEGREE} and of small height; use the "
        "approximation as it is, or give exact samples to reconstruct"
    )


def _unrecognised(what: str, x: complex, radius: float) -> InexactSample:
    shown = f"{x.real:.15g}" if abs(x.imag) <= radius else f"{x:.15g}"
    return _refusal(f"the {what} {shown} ± {radius:.0e} is no simpler than chance would make it")


def _bases(fit: LeastSquares) -> tuple[LeastSquares, list[list[Expr]]]:
    """Each coordinate that is recognised is held fixed, which sharpens the others."""
    exact = [[sympy.S.Zero] * fit.bases.shape[1] for _ in fit.bases]
    growth = fit.data.growth
    while fit.free.any():
        bases, free, radii = fit.bases.copy(), fit.free.copy(), fit.uncertainty() * growth
        for i, axis in np.argwhere(fit.free):
            x, radius = complex(bases[i, axis] * growth[axis]), float(radii[i, axis])
            if (number := recognise(x, radius)) is not None:
                exact[i][axis], free[i, axis] = number, False
                bases[i, axis] = as_complex(number) / growth[axis]
        if (free == fit.free).all():
            raise _unrecognised("base" if len(growth) == 1 else "base coordinate", x, radius)
        fit = replace(fit, bases=bases, free=free).refined()
    if not fit.is_close():
        raise _refusal("the simple numbers nearest to the bases do not fit the samples")
    return fit, exact


def _formula(fit: LeastSquares, bases: list[list[Expr]]) -> Expr:
    """Coefficients are simple when counted from index 0, or else from the first sample."""
    start = fit.data.grid.point((0,) * fit.data.grid.dimension)
    if any(start):
        try:
            return _anchored(fit, bases, (0,) * len(start))
        except InexactSample:
            pass
    return _anchored(fit, bases, start)


def _anchored(fit: LeastSquares, bases: list[list[Expr]], anchor: Index) -> Expr:
    data = fit.data
    start = data.grid.point((0,) * len(anchor))
    columns, factors, shapes = [], [], []
    for i, gamma in fit.slots:
        column, factor, shape = np.ones(len(data.values), complex), data.size + 0j, sympy.S.One
        for j, (x, g, alpha) in enumerate(zip(data.grid.variables, gamma, data.alpha.T)):
            if bases[i][j] == 0:
                column *= alpha == g
                factor *= data.growth[j] ** g
                shape *= sympy.KroneckerDelta(x, start[j] + g)
            else:
                column *= (alpha + float(start[j] - anchor[j])) ** g * fit.bases[i, j] ** alpha
                factor *= as_complex(bases[i][j] ** min(max(anchor[j] - start[j], -9999), 9999))
                shape *= (x - anchor[j]) ** g * bases[i][j] ** (x - anchor[j])
        columns.append(column)
        factors.append(factor)
        shapes.append(shape)
    if not columns:
        return sympy.S.Zero
    if not (np.isfinite(factors).all() and np.all(factors)):
        raise _refusal("the coefficients are beyond the range of floats")
    design = np.array(columns).T
    inverse = pseudoinverse(design)
    numbers = solved(design, inverse, data.values) * factors
    # Rounding a base costs a unit for each step from the anchor.
    steps = sum(abs(a - b) for a, b in zip(start, anchor))
    radii = fit.noise() * abs(inverse).sum(axis=1) * np.abs(factors)
    radii += (4 + steps) * data.unit * abs(numbers)
    terms = []
    for (i, _), x, radius, shape in zip(fit.slots, numbers.tolist(), radii.tolist(), shapes):
        number = recognise(x, radius, [b for b in bases[i] if not b.is_Rational])
        if number is None:
            raise _unrecognised("coefficient", x, radius)
        terms.append(number * shape)
    return sympy.Add(*terms)


class _Values:
    """The formula's values. Where conjugates add up to a rational, a ball finds it without their
    splitting field; the result is measured against the samples afterwards in any case."""

    def __init__(self, formula: Expr, variables: tuple[sympy.Symbol, ...]) -> None:
        self._formula, self._variables = formula, variables
        self._by_balls = formula.has(Root)

    def __call__(self, *point: Any) -> Expr:
        values = dict(zip(self._variables, map(sympy.Integer, point)))
        exact = self._formula.xreplace(values)
        if self._by_balls:
            prec = 1024 + 128 * min(sum(map(abs, point)), 256)
            ball = enclose(exact, prec)
            real, imaginary = _rational(ball.real, prec), _rational(ball.imag, prec)
            if real is not None and imaginary is not None:
                return real + sympy.I * imaginary
        return exact


def _rational(ball: arb, prec: int) -> Expr | None:
    centre, radius = (
        fmpq(m) * fmpq(2) ** int(e) for m, e in (ball.mid().man_exp(), ball.rad().man_exp())
    )
    simplest = simplest_between(centre - radius, centre + radius)
    return to_rational(simplest) if simplest.q**2 * radius * 2 ** (prec // 4) < 1 else None
