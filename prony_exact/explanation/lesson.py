"""The whole lesson, in the order of the computation."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from prony_exact.algebra.smile import GroebnerBasis
from prony_exact.conversion import to_rational
from prony_exact.explanation import ideal
from prony_exact.explanation.components import Working
from prony_exact.explanation.document import Block, Explanation, Formula, Heading, Paragraph
from prony_exact.explanation.factors import factored_form, factorization
from prony_exact.explanation.notation import counted, equation, listed, total
from prony_exact.explanation.setting import Setting
from prony_exact.results import display
from prony_exact.results.evidence import Evidence
from prony_exact.results.function import ExponentialPolynomial
from prony_exact.results.terms import Component

# The most components that are worked.
_COMPONENTS = 5


def explain(
    function: ExponentialPolynomial,
    basis: GroebnerBasis,
    components: Sequence[Component],
    evidence: Evidence,
) -> Explanation:
    """The lesson for one answer.

    >>> from prony_exact import reconstruct
    >>> "(z - 2)**2" in str(reconstruct([1, 4, 12, 32, 80]).explain())
    True
    """
    setting = Setting(function)
    blocks = [
        *_introduction(setting, evidence),
        *ideal.hankel_columns(setting, basis),
        *ideal.decisions(setting, basis),
        *ideal.groebner_basis(setting, basis),
    ]
    if components:
        blocks += factorization(setting, *factored_form(function.orbits))
        blocks += _components(setting, components)
    blocks += _conclusion(setting, evidence)
    return Explanation(tuple(blocks))


def _introduction(setting: Setting, evidence: Evidence) -> Iterator[Block]:
    grid = setting.function.grid
    yield Paragraph(
        "We have {} of {}, and look for a sum of terms, each a polynomial coefficient times a "
        "power of a base.",
        counted(evidence.samples, "sample"),
        setting.value,
    )
    if setting.shifted:
        axes = zip(grid.start, grid.step, setting.indices)
        point = [to_rational(a) + to_rational(h) * j for a, h, j in axes]
        yield Paragraph(
            "Number the samples from 0: {}. Up to the last step, bases and coefficients are those "
            "of {}.",
            equation(setting.counted(*setting.indices), setting.f(*point)),
            setting.counted(*setting.indices),
        )
    if setting.has_parameters:
        yield Paragraph(
            "The parameters are generic: an expression in them counts as zero only if it is zero "
            "for all their values."
        )


def _components(setting: Setting, components: Sequence[Component]) -> Iterator[Block]:
    yield Heading("5. Multiplicity spaces and coefficients")
    richest = sorted(range(len(components)), key=lambda i: -components[i].multiplicity)
    for i in sorted(richest[:_COMPONENTS]):
        if len(components) > 1:
            yield Heading(f"Component {i + 1} of {len(components)}", minor=True)
        yield from Working(setting, components[i], setting.function.conjugates[i]).blocks()
    if left := len(richest[_COMPONENTS:]):
        yield Paragraph("The same steps give the rest: {}.", counted(left, "more component"))


def _conclusion(setting: Setting, evidence: Evidence) -> Iterator[Block]:
    function, grid = setting.function, setting.function.grid
    yield Heading(f"{6 if function.orbits else 4}. The answer")
    if not function.orbits:
        yield Paragraph("The ideal holds {}, so it has no zeros, and there are no terms:", 1)
    elif setting.shifted:
        axes = zip(setting.indices, grid.variables, grid.start, grid.step)
        back = [equation(j, (x - to_rational(a)) / to_rational(h)) for j, x, a, h in axes]
        yield Paragraph(
            "Multiply each coefficient by the power of its base, add, and put {}:", listed(back)
        )
    else:
        yield Paragraph("Multiply each coefficient by the power of its base, and add:")
    yield Formula(equation(setting.value, total(*display.leading_summands(function))))
    yield _verdict(evidence, function.multiplicity)


def _verdict(evidence: Evidence, multiplicity: int) -> Paragraph:
    if evidence.proved:
        reason = "No other function within that bound agrees with it on the samples."
    elif evidence.distance is not None:
        reason = "The steps above are those of the exact function that was recognised."
    else:
        reason = (
            "Each sample was checked exactly. That is evidence, not proof: a function of "
            f"multiplicity above {multiplicity} can have the same samples."
        )
    return Paragraph("Evidence: {}. {}", evidence._plain(), reason)
