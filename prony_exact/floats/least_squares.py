"""Least-squares fits of Σ c_γ·binom(α, γ)·ξ^(α−γ), a form that also holds where ξ_j = 0."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import sympy
from sympy import Expr

from prony_exact.algebra.indices import Index, simplex, step
from prony_exact.floats.data import EPSILON, Array, Data
from prony_exact.threads import cached_property

_NEWTON_STEPS = 12
# A fit with a larger misfit is not worth a setback.
_PROMISING = 1e-5
_CANCELLATION, _TINY = 100, 1e-290


def pseudoinverse(matrix: Array) -> Array:
    """With the columns brought to one length first, so that none is taken for noise."""
    lengths = np.linalg.norm(matrix, axis=0)
    if not np.isfinite(lengths).all():
        # A wrong base has overflowed, and LAPACK would raise.
        return np.full(matrix.T.shape, np.nan, matrix.dtype)
    lengths[lengths == 0] = 1
    return np.linalg.pinv(matrix / lengths, rcond=EPSILON) / lengths[:, None]


@dataclass(frozen=True)
class LeastSquares:
    """The best weights c_γ, |γ| ≤ degree, for rescaled bases. Only `free` coordinates may move."""

    data: Data
    bases: Array
    degrees: tuple[int, ...]
    free: Array

    @cached_property
    def slots(self) -> list[tuple[int, Index]]:
        dimension = self.data.grid.dimension
        return [(i, gamma) for i, d in enumerate(self.degrees) for gamma in simplex(dimension, d)]

    def _column(self, i: int, gamma: Index) -> Array:
        column = np.ones(len(self.data.values), complex)
        for x, alpha, g in zip(self.bases[i], self.data.alpha.T, gamma):
            column *= x ** np.maximum(alpha - g, 0)
            for k in range(g):
                column *= (alpha - k) / (k + 1)
        return column

    def _matrix(self, columns: Sequence[Array]) -> Array:
        return np.array(columns, complex).reshape(len(columns), len(self.data.values)).T

    @cached_property
    def _design(self) -> Array:
        return self._matrix([self._column(*slot) for slot in self.slots])

    @cached_property
    def weights(self) -> Array:
        return solved(self._design, pseudoinverse(self._design), self.data.values)

    @cached_property
    def misfit(self) -> Array:
        return self.data.values - self._design @ self.weights

    @cached_property
    def _norm(self) -> float:
        return float(np.nan_to_num(np.linalg.norm(self.misfit), nan=np.inf))

    def residual(self) -> float:
        return float(abs(self.misfit * self.data.scales).max())

    def allowed_errors(self) -> Array:
        """Less than the data allow where the terms dip far below their common envelope."""
        data = self.data
        terms = data.near_maximum((abs(self._design) @ abs(self.weights)) * data.scales)
        local = np.maximum(_CANCELLATION * data.rounding * terms, 2 * (data.tolerance or 0.0))
        return np.where(terms > _TINY, np.minimum(data.allowed, local), data.allowed)

    def is_close(self) -> bool:
        relative = abs(self.misfit) * self.data.scales / self.data.allowed
        return bool(relative.max() <= 1 and (relative**2).mean() <= 0.25)

    @cached_property
    def _sensitivity(self) -> Array:
        """How each free coordinate answers a change of the samples, to first order."""
        slopes = [
            sum(
                c * (gamma[axis] + 1) * self._column(i, step(gamma, axis))
                for (owner, gamma), c in zip(self.slots, self.weights)
                if owner == i
            )
            for i, axis in np.argwhere(self.free)
        ]
        return pseudoinverse(np.hstack([self._matrix(slopes), self._design]))[: len(slopes)]

    def refined(self, setbacks: int = 0) -> LeastSquares:
        """The best fit of Gauss–Newton steps on the bases, of which `setbacks` need not help."""
        best = fit = self
        for _ in range(_NEWTON_STEPS + setbacks):
            if not (fit.free.any() and 0 < fit._norm < np.inf):
                break
            bases = fit.bases.copy()
            bases[fit.free] += fit._sensitivity @ fit.misfit
            fit = replace(fit, bases=bases)
            stalled = fit._norm > 0.9 * best._norm
            best = fit if fit._norm < best._norm else best
            setbacks -= stalled
            if stalled and (setbacks < 0 or best._norm > _PROMISING or best.is_close()):
                break
        return best

    def noise(self) -> float:
        """A generous estimate of the samples' error: from the misfit, if enough are to spare."""
        spare = len(self.misfit) - len(self.slots) - int(self.free.sum())
        if spare < 4:
            return self.data.noise
        return min(self.data.noise, max(4 * self._norm / spare**0.5, self.data.least_noise))

    def uncertainty(self) -> Array:
        """For each coordinate of the rescaled bases."""
        radii = 4 * self.data.unit * abs(self.bases)
        if self.free.any():
            radii[self.free] += self.noise() * abs(self._sensitivity).sum(axis=1)
        return radii

    def tidied(self) -> LeastSquares:
        """With exact zeros and, for real samples, real bases where the samples allow them."""
        radii, fit = self.uncertainty(), self
        zero = abs(self.bases) <= radii
        if zero.any():
            moved = replace(fit, bases=np.where(zero, 0, fit.bases), free=~zero).refined()
            fit = moved if moved.is_close() else fit
        if self.data.is_real:
            bases = np.where(abs(fit.bases.imag) <= radii, fit.bases.real, fit.bases)
            moved = replace(fit, bases=bases)
            fit = moved if moved.is_close() else fit
        return fit

    def unscaled_bases(self) -> Array:
        return self.bases * self.data.growth

    def coefficients(self) -> tuple[Expr, ...]:
        """The polynomials in the caller's variables."""
        data, bases = self.data, self.unscaled_bases()
        starts = data.grid.point((0,) * data.grid.dimension)
        totals = [sympy.S.Zero] * len(bases)
        for (i, gamma), weight in zip(self.slots, self.weights):
            is_real = data.is_real and not bases[i].imag.any()
            term = _number(weight.real if is_real else weight) * _number(data.size)
            axes = zip(data.grid.variables, starts, gamma, bases[i], self.bases[i], data.growth)
            for x, a, g, base, scaled, growth in axes:
                if base:
                    factor = (_number(scaled) ** -g * _number(base) ** -a).evalf()
                    term *= sympy.ff(x - a, g).expand(func=True) / sympy.factorial(g) * factor
                else:
                    term *= sympy.KroneckerDelta(x, a + g) * _number(growth) ** g
            totals[i] += term
        return tuple(sympy.expand(total) for total in totals)


def solved(matrix: Array, inverse: Array, values: Array) -> Array:
    """The least-squares solution, refined because a product with an inverse is not stable."""
    solution = inverse @ values
    for _ in range(2):
        solution = solution + inverse @ (values - matrix @ solution)
    return solution


def _number(x: complex) -> Expr:
    return sympy.Float(float(x.real)) + sympy.I * sympy.Float(float(x.imag))
