"""The names and the format in the pickles of version 0.1.0."""

import io
import pickle

import pytest
from sympy import Integer, Rational, sqrt
from sympy.abc import n

from prony_exact import PronyError, reconstruct
from tests.release.stored import NAMES, opened, stored

# What moves or is renamed must still be found under its name here.
GLOBALS = """
    comparison.report:Comparison comparison.report:Match
    domains.primitives:Cosine
    errors:BoundExceeded errors:InexactSample errors:InvalidSamples errors:LimitExceeded
    errors:NotEnoughSamples errors:PronyError
    explanation.decisions:Step explanation.notation:Math
    explanation.document:Explanation explanation.document:Formula explanation.document:Heading
    explanation.document:Paragraph explanation.document:Table
    numeric.approximation:Approximation numeric.approximation:MissingNumPy
    numeric.floating.data:Data numeric.floating.dnsin:GradedBases numeric.floating.dnsin:Quotient
    numeric.floating.fit:Fit numeric.floating.search:Solution
    numeric.formulas:Counterexample numeric.formulas:Verdict
    reconstruction:Reconstruction
    results.evidence:Evidence results.function:ExponentialPolynomial
    results.terms:Component results.terms:Term
    roots.at_root:AtRoot roots.parametric:ParametricRoot roots.root:_restore roots.sums:SumOverRoots
    sampling.grid:Grid
    theory.ideals:Zero theory.ideals:_restored
"""

ZERO, ONE = Integer(0), Integer(1)
# sqrt(2)·n·F(n) from n = 1 on: the minimal polynomial, the base and the weights of its one orbit.
ORBIT = (
    (-ONE, -ONE, ONE),
    ((ZERO, ONE),),
    (((0,), (ZERO, sqrt(2))), ((1,), (sqrt(2), sqrt(2)))),
)
STATE = (1, (n,), (ONE,), (Rational(1),), (ORBIT,))


class Record:
    """Stands in for a class or a function, and keeps what a pickle hands to it."""

    def __init__(self, *args):
        self.args = args

    def __setstate__(self, state):
        self.state = state


class Reader(pickle.Unpickler):
    """Notes the `names` in a pickle, and puts a `Record` for each outside the `real` package."""

    def __init__(self, data, real=()):
        super().__init__(io.BytesIO(data))
        self.real, self.names = real, set()
        self.content = self.load()

    def find_class(self, module, name):
        self.names.add(f"{module}:{name}")
        return super().find_class(module, name) if module.startswith(self.real) else Record


def found(name):
    return pickle.Unpickler(io.BytesIO()).find_class(*f"prony_exact.{name}".split(":"))


def test_the_pickles_hold_these_names():
    names = set().union(*(Reader(stored(name)).names for name in NAMES))
    ours = {name for name in names if name.startswith("prony_exact.")}
    assert ours == {f"prony_exact.{name}" for name in GLOBALS.split()}
    assert not [name for name in names if name.startswith(("gmpy2", "numpy._core"))]


@pytest.mark.parametrize("name", GLOBALS.split())
def test_the_names_in_a_pickle_still_import(name):
    named = found(name)
    assert pickle.loads(pickle.dumps(named)) is named


def test_format_1():
    values = [sqrt(2) * k for k in (1, 2, 6, 12, 25, 48, 91, 168, 306)]
    assert list(map(opened("result_radical"), range(1, 10))) == values
    for data in stored("result_radical"), pickle.dumps(reconstruct(values, start=1)):
        assert Reader(data, real="sympy").content.args[0].state == STATE


def test_a_later_format_is_named():
    kind = found("results.function:ExponentialPolynomial")
    with pytest.raises(PronyError, match="later version"):
        kind.__new__(kind).__setstate__((3, "anything"))
