"""`approximate`: an exponential polynomial from floating-point samples."""

from __future__ import annotations

from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING, Any

import sympy
from sympy import Expr, Symbol

from prony_exact.domains.domain import Domain
from prony_exact.encoding import for_stdout
from prony_exact.errors import PronyError
from prony_exact.hints import Number, PerAxis, SampleSource, Variables
from prony_exact.reconstruction import Reconstruction
from prony_exact.results.display import brief
from prony_exact.results.function import ExponentialPolynomial
from prony_exact.sampling.grid import checked_bound
from prony_exact.threads import cached_property

if TYPE_CHECKING:
    from prony_exact.floats.dnsin import GradedBases
    from prony_exact.floats.search import Estimate


@dataclass(frozen=True, eq=False, repr=False)
class Approximation:
    """An exponential polynomial in floating point that is near the samples. Nothing is proved."""

    _solution: Estimate

    @property
    def variables(self) -> tuple[Symbol, ...]:
        return self._solution.fit.data.grid.variables

    @property
    def bases(self) -> Any:
        """An array with a row for each base; plain numbers in one variable."""
        bases = self._solution.fit.unscaled_bases()
        bases = bases if bases.imag.any() else bases.real
        return bases[:, 0] if len(self.variables) == 1 else bases

    @property
    def multiplicities(self) -> tuple[int, ...]:
        return self._solution.multiplicities

    @cached_property
    def coefficients(self) -> tuple[Expr, ...]:
        """For each base a polynomial in the variables, as in `Term.coefficient`."""
        return self._solution.fit.coefficients()

    @property
    def residual(self) -> float:
        """The largest distance from a sample, as computed in floating point."""
        return self._solution.fit.residual()

    @cached_property
    def _graded(self) -> GradedBases:
        return self._solution.quotient.graded_bases()

    @property
    def gens(self) -> tuple[Symbol, ...]:
        return ExponentialPolynomial(Domain(), self._solution.fit.data.grid, ()).gens

    @property
    def h_basis(self) -> tuple[sympy.Poly, ...]:
        """An H-basis of the Prony ideal by degree, with orthonormal coefficient vectors."""
        return tuple(sympy.Poly.from_dict(p, *self.gens) for p in self._graded.ideal)

    @property
    def normal_space(self) -> tuple[sympy.Poly, ...]:
        """An orthonormal basis of forms, orthogonal to the ideal's leading forms, by degree."""
        return tuple(sympy.Poly.from_dict(p, *self.gens) for p in self._graded.normal)

    @property
    def multiplication_tables(self) -> tuple[Any, ...]:
        """For each z_j, the array whose column b holds z_j·b in the basis `normal_space`."""
        return tuple(table.copy() for table in self._graded.tables)

    def as_expr(self) -> Expr:
        rows = self._solution.fit.unscaled_bases().tolist()
        return sympy.Add(
            *(
                c * sympy.Mul(*(sympy.S(b) ** x for b, x in zip(base, self.variables) if b))
                for c, base in zip(self.coefficients, rows)
            )
        )

    def exact(self) -> Reconstruction:
        """The same function with its numbers recognised as rational or algebraic, or a refusal."""
        from prony_exact.floats.exact import recognised

        return recognised(self._solution.fit, sum(self.multiplicities))

    @for_stdout
    def __repr__(self) -> str:
        count = len(self._solution.fit.data.values)
        formula = self.as_expr()
        short = formula.xreplace({x: sympy.Float(x, 6) for x in formula.atoms(sympy.Float)})
        return f"{brief(short)}\n  (approximates {count:,} samples, residual {self.residual:.1e})"


def approximate(
    samples: SampleSource,
    variables: Variables | None = None,
    *,
    bound: int | None = None,
    tolerance: Number | None = None,
    start: PerAxis | None = None,
) -> Approximation:
    """The exponential polynomial of least multiplicity found near floating-point samples.

    samples: a table or a function, as for `reconstruct`, with real or complex values.
    tolerance: the largest absolute error of a sample; by default, what rounding explains.

    Returns an `Approximation`. Raises `NotEnoughSamples` if no fit has a sample to spare, and
    `BoundExceeded` if the samples need more than `bound`.

    >>> a = approximate([(n + 1) * 0.5**n + (-1 / 3) ** n for n in range(12)])
    >>> a.bases.round(6).tolist(), a.multiplicities
    ([-0.333333, 0.5], (1, 2))
    >>> a.exact().as_expr()
    (-1/3)**n + (n + 1)/2**n
    """
    try:
        import_module("numpy")
    except ImportError:
        raise MissingNumPy(
            'approximate needs NumPy; install it with pip install ".[numeric]" in a clone'
        ) from None
    from prony_exact.floats.search import search

    return Approximation(search(samples, variables, start, checked_bound(bound), tolerance))


class MissingNumPy(PronyError, ImportError):
    """The extra `numeric` is not installed."""
