"""Singular's primary decomposition, starting from a finished Gröbner basis."""

from flint import fmpz

from ..process import END, expect
from ..timing import SETUP_SECONDS, Contestant

TICKS_PER_SECOND = 100_000
ARGUMENTS = ["Singular", "-q", "-t", "--no-rc", "--random=1", f"--ticks-per-sec={TICKS_PER_SECOND}"]
# The degrees are counted modulo a prime: over the rationals that takes far longer than the run.
SHAPE = """
ring modular = 2147483647, (z(1..nvars(R))), dp;
list images = fetch(R, parts);
for (i = 1; i <= size(images); i++) {
  print(string(vdim(std(images[i][2]))) + " " + string(vdim(std(images[i][1]))));
}
"""


def spell(polynomial):
    """A SymPy polynomial in Singular's syntax, with coprime integer coefficients."""
    terms = polynomial.clear_denoms()[1].as_dict().items()
    return " + ".join(
        f"({fmpz(c.p)})" + "".join(f"*z({j})^{k}" for j, k in enumerate(exponents, 1) if k)
        for exponents, c in terms
    )


class Singular(Contestant):
    """`basis` is a reduced grevlex basis, each element written by `spell`."""

    def __init__(self, workload, basis):
        super().__init__(ARGUMENTS, f'print("{END}");')
        self.workload = workload
        self.basis = basis

    def evaluate(self, command, limit):
        reply = self.ask(command, limit)
        errors = [line for line in reply if line.startswith("?")]
        expect(not errors, " ".join(errors[:2]))
        return [line for line in reply if not line.startswith("//")]

    def load(self):
        lines = [
            'LIB "primdec.lib";',
            f"ring R = 0, (z(1..{self.workload.dimension})), dp;",
            "ideal I = " + ",\n".join(self.basis) + ";",
            'attrib(I, "isSB", 1);',
            "list parts; int i; int t;",
        ]
        self.evaluate("\n".join(lines), SETUP_SECONDS)

    def run(self, loops, limit):
        loop = f"for (i = 1; i <= {loops}; i++) {{ parts = primdecGTZ(I); }}"
        reply = self.evaluate(f"t = rtimer; {loop}\nprint(rtimer - t);", limit)
        return int(reply[-1]) / TICKS_PER_SECOND

    def check(self, limit):
        found = sorted(tuple(map(int, line.split())) for line in self.evaluate(SHAPE, limit))
        true = sorted((bases, bases * each) for bases, each in self.workload.components)
        expect(found == true, f"wrong components ({len(found)} found, {len(true)} expected)")
