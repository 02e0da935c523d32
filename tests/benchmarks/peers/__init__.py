"""The other ways from samples to terms."""

from dataclasses import replace
from importlib.util import find_spec
from shutil import which

from ..timing import Status, measure, skipped
from ..worker import Python
from ..workloads import WORKLOADS
from . import msolve, numpy_pencil, sympy_solvers
from .pari import Pari
from .singular import Singular

PEERS = ("msolve", "Singular", "PARI", "SymPy", "NumPy")
SYMPY_MULTIPLICITY = 30


def measure_peer(peer, name, basis, settings):
    """None where the peer does not apply. `basis` is our measurement of the Gröbner basis."""
    workload = WORKLOADS[name](settings.seed)
    if peer in ("msolve", "Singular"):
        if workload.dimension == 1:
            return None
        if not (msolve.program() if peer == "msolve" else which("Singular")):
            return skipped("not installed")
        if basis.status is not Status.OK:
            return skipped(f"no Gröbner basis to give it (ours: {basis.status.value})")
        if peer == "Singular":
            return measure(Singular(workload, basis.detail), settings)
        timed = measure(Python(msolve.parametrisation, name, settings.seed, basis.detail), settings)
        return replace(timed, megabytes=None)  # which is that of the Python around it
    if peer == "PARI":
        if workload.dimension > 1:
            return None
        return measure(Pari(workload), settings) if which("gp") else skipped("not installed")
    if peer == "SymPy":
        if workload.multiplicity > SYMPY_MULTIPLICITY:
            return None
        job = sympy_solvers.recurrence if workload.dimension == 1 else sympy_solvers.null_space
        return measure(Python(job, name, settings.seed), settings)
    if not find_spec("numpy"):
        return skipped("not installed")
    return measure(Python(numpy_pencil.pencil, name, settings.seed), settings)
