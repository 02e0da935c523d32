"""Balls around the roots of a polynomial whose coefficients are expressions."""

from collections.abc import Sequence
from functools import reduce
from itertools import pairwise
from typing import Any

from flint import acb, acb_poly, arb, ctx, fmpq, fmpq_poly
from sympy import Dummy, Expr, Poly
from sympy.polys.polyerrors import BasePolynomialError

from prony_exact.roots.enclosure import ball_of
from prony_exact.roots.isolation import columns, meeting
from prony_exact.roots.polynomials import rational_polynomial, to_expr
from prony_exact.roots.readable import numbered_roots

# With irrational coefficients, parts of roots that agree to this many bits count as equal.
_TIE_BITS = 1024


def root_balls(coefficients: Sequence[Expr], known: dict[Any, Any]) -> list[acb]:
    """All roots in order and with multiplicity; not finite where they cannot be separated."""
    rational = {k: to_expr(v) for k, v in known.items() if not isinstance(v, (acb, arb))}
    coefficients = [c.xreplace(rational) for c in coefficients]
    exact = rational_polynomial(coefficients) or _dyadic([ball_of(c, known) for c in coefficients])
    if exact:
        return [root.ball(ctx.prec) for root in numbered_roots(exact)]
    # Balls found at this precision would spoil the attempts at a higher one.
    given = {k: v for k, v in known.items() if k.is_Symbol or k.free_symbols}
    given = {k: v for k, v in given.items() if k.is_Symbol or not k.free_symbols <= given.keys()}
    wide = [acb("nan", "nan")] * (len(coefficients) - 1)
    attempts = [(ctx.prec + 32, False), (ctx.prec + 2 * _TIE_BITS, False)]
    for prec, split in [*attempts, (attempts[-1][0], True)]:
        factors = _squarefree_factors(coefficients) if split else [(coefficients, 1)]
        with ctx.workprec(2 * prec):
            found = _isolated(factors, dict(given), prec)
            if found is None:
                continue
            roots, is_real = found
            numbered = _numbered(roots, is_real)
            if numbered is not None:
                return numbered
            wide = [reduce(acb.union, roots)] * len(roots)
        if prec > _TIE_BITS:
            break
    return wide


def _dyadic(balls: list[acb]) -> fmpq_poly | None:
    if all(b.is_exact() and b.is_finite() and b.imag.is_zero() for b in balls):
        parts = (b.real.man_exp() for b in balls)
        return fmpq_poly([mantissa * fmpq(2) ** int(exponent) for mantissa, exponent in parts])
    return None


def _squarefree_factors(coefficients: Sequence[Expr]) -> list[tuple[Sequence[Expr], int]]:
    try:
        factors = Poly(coefficients[::-1], Dummy(), extension=True).sqf_list()[1]
    except BasePolynomialError:
        return [(coefficients, 1)]
    return [(factor.all_coeffs()[::-1], count) for factor, count in factors]


def _isolated(
    factors: Sequence[tuple[Sequence[Expr], int]], known: dict[Any, Any], prec: int
) -> tuple[list[acb], bool] | None:
    """The roots, a repeated one as the same object, and whether the coefficients are real."""
    roots, is_real = [], True
    for coefficients, count in factors:
        balls = [ball_of(c, known) for c in coefficients]
        if balls[-1].contains(0) or not all(ball.is_finite() for ball in balls):
            return None
        is_real = is_real and all(ball.imag.is_zero() for ball in balls)
        accuracy = min(prec, *(b.rel_accuracy_bits() // 2 for b in balls if not b.contains(0)))
        polynomial = acb_poly(balls)
        tolerance = polynomial.root_bound() * arb((1, -accuracy))
        try:
            found = polynomial.roots(tol=tolerance, maxprec=2 * ctx.prec)
        except ValueError:
            return None
        roots += [root for root in found for _ in range(count)]
    return roots, is_real


def _numbered(roots: list[acb], is_real: bool) -> list[acb] | None:
    """The roots in order, or None if that hangs on a tie which the balls are too wide to accept."""
    distinct = list({id(root): root for root in roots}.values())
    sharp = all(root.rel_one_accuracy_bits() >= _TIE_BITS for root in distinct)

    def mirrored(a: acb, b: acb) -> bool:
        images = meeting(a.conjugate(), distinct)
        return is_real and len(images) == 1 and distinct[images[0]] is b

    real = [root for root in roots if root.imag.contains(0)]
    if not sharp and not all(mirrored(root, root) for root in real):
        return None
    real.sort(key=lambda root: root.real.mid())
    numbered = [acb(root.real) if mirrored(root, root) else root for root in real]
    for column in columns([root for root in roots if not root.imag.contains(0)]):
        if not sharp and not all(a is b or mirrored(a, b) for a, b in pairwise(column)):
            return None
        for level in columns(column, lambda root: abs(root.imag)):
            numbered += sorted(level, key=lambda root: root.imag.mid())
    return numbered
