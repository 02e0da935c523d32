from itertools import product
from math import prod

import pytest
from sympy.polys import orderings

from prony_exact.algebra.indices import ORDERS, hyperbolic_cross, pack, unpack


@pytest.mark.parametrize("name", ORDERS)
def test_orders_are_sympys(name):
    indices = list(product(range(4), repeat=3))
    assert sorted(indices, key=ORDERS[name]) == sorted(indices, key=getattr(orderings, name))


def test_hyperbolic_cross():
    expected = [i for i in product(range(12), repeat=3) if prod(k + 1 for k in i) <= 12]
    assert list(hyperbolic_cross(3, 12)) == expected


def test_packed_indices_add():
    assert unpack(pack((2 * 10**9, 0, 5)) + pack((7, -3, -9)), 3) == (2 * 10**9 + 7, -3, -4)
