"""The timed promises that involve no peer."""

import random
from functools import partial

import sympy
from sympy.abc import a, b, k, n

import prony_exact
from prony_exact.errors import LimitExceeded

from .checks import check_formula, check_number
from .ours import forget, fresh_result, refusing
from .process import expect
from .worker import Trial
from .workloads import WORKLOADS, sampling_degree, simplex

GENERATORS = {
    "Q(i)": (sympy.I, 2 - 3 * sympy.I),
    "Q(√2, √3)": (sympy.sqrt(2), sympy.sqrt(3)),
    "Q(2^(1/3))": (sympy.cbrt(2), sympy.cbrt(4)),
    "Q(a, b)": (a, b),
}


def textbook(field, dimension):
    """Multiplicity 10 over a field, as far as the closed form."""
    u, v = GENERATORS[field]
    if dimension == 1:
        variables = (n,)
        f = (n**3 + v) * u**n + (u * n**2 - 1) * (1 + v) ** n + n * (u + v) ** n + 3 * 2**n
    else:
        variables = (n, k)
        f = (n * k + v) * u**n * v**k + (u * n**2 - 1) * (1 + v) ** n * 2**k
        f += (n + k) * 2**n * (u + v) ** k + 3 * (-1) ** k
    degree = sampling_degree(dimension, 10)

    def value(index):
        return f.subs(dict(zip(variables, index))).expand()

    samples = {index: value(index) for index in simplex(dimension, degree)}

    def prepare():
        forget()
        return ()

    def run():
        result = prony_exact.reconstruct(samples)
        result.as_expr()
        return result

    def check(result):
        expect(result.multiplicity == 10, f"multiplicity {result.multiplicity}")
        index = (degree + 2, 3)[:dimension]
        expect(sympy.cancel((result(*index) - value(index)).expand()) == 0, f"wrong at {index}")

    return Trial(run, check, prepare)


def degree_100(operation, seed):
    """One step in the use of a result of degree 100. The steps before it are not timed."""
    workload = WORKLOADS["1d-recurrence-100"](seed)
    result = partial(fresh_result, workload.samples())
    index = workload.outside()[1]

    def formula():
        return (result()[0].as_expr(),)

    def substitute(expression):
        return expression.subs(n, index[0])

    def read_terms(r):  # the parts of a term are built on first use
        return [(term.coefficient, term.base[0], term.frequency) for term in r.terms]

    def check_terms(terms):
        check_formula(sympy.Add(*(c * base**n for c, base, _ in terms)), [n], workload)

    check_value = partial(check_number, workload=workload, index=index)
    return {
        "terms": Trial(read_terms, check_terms, result),
        "as_expr()": Trial(lambda r: r.as_expr(), lambda f: check_value(substitute(f)), result),
        "str": Trial(str, lambda text: expect("**n" in text, "no power of n is shown"), formula),
        "subs": Trial(substitute, check_value, formula),
        "evalf": Trial(lambda f: f.evalf(30, subs={n: index[0]}), check_value, formula),
    }[operation]


def refusal(function):
    """A SymPy function that is no exponential polynomial must run into the limit."""
    return refusing(getattr(sympy, function), LimitExceeded)


def sparse(seed):
    """20 terms in 5 variables, with every exponent up to 1,000."""
    rng = random.Random(seed)
    variables = sympy.symbols("x1:6")
    terms = {tuple(rng.randint(0, 1000) for _ in variables): rng.randint(1, 999) for _ in range(20)}

    def black_box(*point):
        return sum(c * sympy.prod(map(pow, point, powers)) for powers, c in terms.items())

    return Trial(
        partial(prony_exact.sparse_interpolate, black_box, variables),
        lambda found: expect((found - black_box(*variables)).expand() == 0, "wrong polynomial"),
    )


def claims(seed):
    """Rows of a title, the seconds allowed, a job and its arguments."""
    for field in GENERATORS:
        for dimension in (1, 2):
            title = f"{dimension}d, multiplicity 10 over {field}, with as_expr()"
            yield title, 1, textbook, (field, dimension)
    for operation in ("terms", "as_expr()", "str", "subs", "evalf"):
        yield f"{operation} at degree 100", 1, degree_100, (operation, seed)
    for function in ("factorial", "binomial"):
        yield f"reconstruct({function}) raises LimitExceeded", 10, refusal, (function,)
    yield "sparse_interpolate, 20 terms in 5 variables", 1.5, sparse, (seed,)
