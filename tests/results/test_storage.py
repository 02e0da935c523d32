"""What release 0.1 puts in a pickle must keep opening."""

import pickle
import pkgutil

import pytest
from sympy import Integer, Rational, sqrt
from sympy.abc import n

from prony_exact import PronyError, reconstruct
from prony_exact.results.function import ExponentialPolynomial

ZERO, ONE = Integer(0), Integer(1)
# sqrt(2)·n·F(n) from n = 1 on: the minimal polynomial, the base and the weights of its one orbit.
ORBIT = (
    (-ONE, -ONE, ONE),
    ((ZERO, ONE),),
    (((0,), (ZERO, sqrt(2))), ((1,), (sqrt(2), sqrt(2)))),
)
STATE = (1, (n,), (ONE,), (Rational(1),), (ORBIT,))


def restored(state):
    function = ExponentialPolynomial.__new__(ExponentialPolynomial)
    function.__setstate__(state)
    return function


def test_format_1():
    values = [sqrt(2) * k for k in (1, 2, 6, 12, 25, 48, 91, 168, 306)]
    assert restored(STATE).values([(k,) for k in range(9)]) == values
    assert reconstruct(values, start=1)._function.__getstate__() == STATE


def test_a_later_format_is_named():
    with pytest.raises(PronyError, match="later version"):
        restored((2, "anything"))


@pytest.mark.parametrize(
    "name",
    [
        "reconstruction:Reconstruction",
        "results.function:ExponentialPolynomial",
        "results.evidence:Evidence",
        "results.terms:Component",
        "results.terms:Term",
        "results.deltas:Delta",
        "results.deltas:LastingDelta",
        "domains.primitives:Cosine",
        "roots.root:_restore",
        "roots.parametric:ParametricRoot",
        "roots.sums:SumOverRoots",
        "roots.at_root:AtRoot",
    ],
)
def test_the_names_in_a_pickle_still_import(name):
    named = pkgutil.resolve_name(f"prony_exact.{name}")
    assert pickle.loads(pickle.dumps(named)) is named
