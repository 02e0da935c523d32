"""PARI/GP in one variable: a Padé approximant, its factored denominator, partial fractions."""

from ..process import END, expect
from ..timing import SETUP_SECONDS, Contestant

ARGUMENTS = ["gp", "-q", "-f", "-s", "512M"]
DEFAULTS = ["parisizemax=8G", "nbthreads=1", "debugmem=0", "breakloop=0", "colors=no"]
PROGRAM = """
fractions(samples) = {
  my(f = bestapprPade(samples), top = numerator(f), bottom = denominator(f), F = factor(bottom));
  vector(#F~, i,
    my(power = F[i, 1]^F[i, 2]);
    [lift(Mod(top, power) / Mod(bottom / power, power)), F[i, 1], F[i, 2]]);
}
value(parts, n) = {
  sum(i = 1, #parts, my([top, q, m] = parts[i]); polcoef(top / (q^m + O(x^(n + 1))), n));
}
"""


class Pari(Contestant):
    def __init__(self, workload):
        defaults = [word for default in DEFAULTS for word in ("-D", default)]
        super().__init__(ARGUMENTS + defaults, f'print("{END}")')
        self.workload = workload

    def evaluate(self, command, limit):
        reply = self.ask(command, limit)
        errors = [line for line in reply if "***" in line and "Warning" not in line]
        expect(not errors, " ".join(errors[-2:]))
        return reply

    def load(self):
        terms = ", ".join(map(str, self.workload.samples().values()))
        length = self.workload.degree + 1
        self.evaluate(f"{PROGRAM}\nsamples = Ser([{terms}], x, {length});", SETUP_SECONDS)

    def run(self, loops, limit):
        loop = f"for(i = 1, {loops}, parts = fractions(samples))"
        reply = self.evaluate(f"t = getwalltime(); {loop}; print(getwalltime() - t)", limit)
        return int(reply[-1]) / 1000

    def check(self, limit):
        shape = self.evaluate('foreach(parts, p, print(poldegree(p[2]), " ", p[3]))', limit)
        found = tuple(sorted(tuple(map(int, line.split())) for line in shape))
        expect(found == self.workload.components, "wrong factors")
        for index in self.workload.outside():
            reply = self.evaluate(f"print(value(parts, {index[0]}))", limit)
            expect(reply == [str(self.workload.value(index))], f"wrong value at {index}")
