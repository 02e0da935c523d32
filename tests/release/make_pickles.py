"""Write the pickles of version 0.1.0: `python tests/release/make_pickles.py CHECKOUT`.

CHECKOUT holds commit 15399f8. Use NumPy 1 and no gmpy2, so that the pickles open with every
supported installation. They stand for users' files: never remake them to get a test to pass.
"""

import pickle
import sys
from pathlib import Path

FOLDER = Path(__file__).parent / "pickles"


def results():
    from sympy import Function, I, Rational, cos, exp, pi, sqrt
    from sympy.abc import a, b, k, n, t

    from prony_exact import Root, approximate, reconstruct, solve_recurrence

    f, half = Function("f"), Rational(1, 2)
    plane = 2**n * 3**k + 4**n * 5**k + 7**k
    return {
        "rational": reconstruct([6, 19, 57, 167, 485, 1407, 4093]),
        "fibonacci": reconstruct([0, 1, 1, 2, 3, 5], bound=2),
        "quintic": reconstruct([5, 0, 0, 0, 4, 5, 0, 0, 4, 9, 5, 0]),
        "periodic": reconstruct([1, 0, -1, 0, 1, 0]),
        "zero": reconstruct([0, 0, 0]),
        "zero_base": reconstruct([7, 5, 4, 8, 16, 32, 64, 128]),
        "radical": reconstruct([sqrt(2) * j for j in (1, 2, 6, 12, 25, 48, 91, 168, 306)], start=1),
        "gaussian": reconstruct((1 + I) ** n, n),
        "cosine": reconstruct(cos(2 * pi * n / 7), n),
        "root": reconstruct(Root(t**3 - t - 1, 0) ** n, n),
        "parameters": reconstruct(b * a**n + 1, n),
        "parametric_roots": solve_recurrence(
            f(n + 3) - a * f(n + 1) - f(n), f(n), {0: 3, 1: 0, 2: 2 * a}
        ),
        "constants": reconstruct(pi * exp(n), n),
        "angle": reconstruct(cos(a * n), n),
        "radical_of_parameter": reconstruct([1, sqrt(a), a, a * sqrt(a)]),
        "two_variables": reconstruct((n + k) * 2**n * 3**k, (n, k)),
        "grevlex": reconstruct(plane, (n, k)),
        "lex": reconstruct(plane, (n, k), order="lex"),
        "untested": reconstruct([[2, 3, 5, 9, 17, 33], [4, 6, 10, 18, 34, 66]]),
        "start_step": reconstruct([3, 6, 12, 24], t, start=-half, step=half),
        "recurrence": solve_recurrence(f(n + 1) - 2 * f(n) - 1, f(n), {0: 0}),
        "floats": approximate([0.5**j + (-1 / 3) ** j for j in range(8)]).exact(),
    }


def parts(made):
    from sympy import sqrt
    from sympy.abc import a, x, y

    from prony_exact import theory

    origin, pair = theory.primary_decomposition([x**2 * (x**2 - 2), x * y, y**2], (x, y))
    return {
        "evidence": [made[name].evidence for name in ("rational", "fibonacci", "floats")],
        "term": made["rational"].terms[0],
        "component": made["fibonacci"].components[0],
        "steps": made["fibonacci"].steps,
        "explanation": made["rational"].explain(),
        "explanation_two_variables": made["two_variables"].explain(),
        "groebner_basis": made["rational"].groebner_basis,
        "ideal_components": (origin, pair),
        "ideal_component_lex": theory.primary_decomposition(
            [x - y**2, y**3 - sqrt(2) * a], (x, y), order="lex"
        )[0],
        "ideal_zero": origin.zeros[0],
    }


def judgements(made):
    from sympy import log
    from sympy.abc import k, n

    from prony_exact import approximate, check

    r = made["rational"]
    floats = [(j + 1) * 0.5**j + (-0.25) ** j for j in range(10)]
    used = approximate(floats)
    _ = used.coefficients, used.h_basis, used.exact()
    return {
        "verdict_fits": check(2**n - 1, [0, 1, 3, 7, 15]),
        "verdict_proved": check(2**n - 1, [0, 1, 3, 7, 15], bound=2),
        "verdict_refuted": check(2 ** (n - 1), [1, 2, 4, 8, 16, 31], start=1),
        "counterexample": check(n + k, [[0, 1], [1, 3]], (n, k)).counterexample,
        "report_ok": r.compare([3 + 2**-40, 2 + 2**-24, 2 - 2**-24]),
        "report_faults": r.compare([3.0, 0.25], [-5.0, 0.001], tolerance=1e-6),
        "report_frequencies": r.compare(frequencies=[float(log(2)), float(log(3))]),
        "match": r.compare([2.0, 3.0], [n + 1, 5 + 2**-40]).matches[1],
        "approximation": approximate(floats),
        "approximation_used": used,
        "approximation_function": approximate(lambda n, k: 0.5**n * 1j**k, bound=1, start=(1, 0)),
    }


def expressions():
    from sympy import Lambda
    from sympy.abc import a, n, z

    from prony_exact import AtRoot, ParametricRoot, Root, SumOverRoots

    return {
        "Root": Root(z**3 - z - 1, 2) ** n + 1,
        "ParametricRoot": ParametricRoot(z**3 - a * z - 1, 0) ** n + 1,
        "SumOverRoots": SumOverRoots(z**3 - z - 1, Lambda(z, z**n)) + 1,
        "AtRoot": AtRoot(z**2 + 2 * z, Root(z**3 - z - 1, 0)) + 1,
    }


def errors():
    import prony_exact

    kinds = [getattr(prony_exact, name) for name in prony_exact.__all__]
    made = [k("the cause") for k in kinds if isinstance(k, type) and issubclass(k, Exception)]
    numpy, sys.modules["numpy"] = sys.modules["numpy"], None
    try:
        prony_exact.approximate([1.0, 2.0, 4.0])
    except ImportError as error:
        missing = error
    sys.modules["numpy"] = numpy
    return {"errors": made, "error_without_numpy": missing}


def main(checkout):
    sys.path.insert(0, str(checkout))
    import numpy
    from mpmath.libmp import BACKEND

    import prony_exact

    assert Path(prony_exact.__file__).parent == checkout / "prony_exact", prony_exact.__file__
    assert prony_exact.__version__ == "0.1.0"
    assert numpy.__version__.startswith("1.") and BACKEND == "python"
    made = results()
    objects = {f"result_{name}": result for name, result in made.items()}
    objects |= {f"expression_{name}": expr for name, expr in expressions().items()}
    for name, value in (objects | parts(made) | judgements(made) | errors()).items():
        (FOLDER / f"{name}.pickle").write_bytes(pickle.dumps(value, protocol=4))


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
