"""One benchmark run, section by section. Tables go to stdout and progress to stderr."""

import sys

from . import ours, targets
from .claims import claims
from .oeis import measure_corpus
from .peers import PEERS, measure_peer
from .report import memory_cell, table, time_cell
from .timing import Settings, Status, measure, skipped
from .worker import Python
from .workloads import SQUARES, WORKLOADS


class Run:
    def __init__(self, settings):
        self.settings = settings
        self.results = {}  # by case and column
        self.verdicts = []

    def record(self, case, column, measurement):
        if measurement is not None:
            self.results[case, column] = measurement
            print(f"{case}, {column}: {time_cell(measurement)} {measurement.note}", file=sys.stderr)
        return measurement

    def time(self, case, column, job, *arguments):
        return self.record(case, column, measure(Python(job, *arguments), self.settings))

    def workload(self, name, peers):
        first, *later = ours.CLOCKS
        main = self.time(name, first, ours.CLOCKS[first], name, self.settings.seed)
        for column in later:
            if main.status is Status.OK:
                self.time(name, column, ours.CLOCKS[column], name, self.settings.seed)
            else:
                self.record(name, column, skipped(f"reconstruct: {main.status.value}"))
        basis = self.results[name, "groebner_basis"]
        for peer in peers:
            self.record(name, peer, measure_peer(peer, name, basis, self.settings))

    def workloads(self, names, peers):
        for name in names:
            self.workload(name, peers)
        columns = [*ours.CLOCKS, *peers]
        times, ratios, memory = [], [], []
        for name in names:
            workload = WORKLOADS[name](self.settings.seed)
            size = workload.multiplicity, f"{workload.size:,}"
            row = [self.results.get((name, column)) for column in columns]
            times.append([name, *size, *map(time_cell, row)])
            ratios.append([name, *(targets.speedup(row[0], p) for p in row[len(ours.CLOCKS) :])])
            memory.append([name, *map(memory_cell, row)])
        print(table("Time", ["workload", "multiplicity", "samples", *columns], times))
        if peers:
            print(table("reconstruct against each peer", ["workload", *peers], ratios))
        print(table("Peak memory of the whole process, MB", ["workload", *columns], memory))
        self.verdicts += [row for row in targets.workload_targets(self.results) if row[0] in names]

    def fibonacci(self):
        short, long = (
            self.time(f"Fibonacci {length:,}", "reconstruct", ours.reconstruct_fibonacci, length)
            for length in targets.FIBONACCI_LENGTHS
        )
        self.verdicts.append(targets.fibonacci_target(short, long))

    def tables(self):
        seed = self.settings.seed
        simple = self.results.get(("2d-simple-300", "reconstruct")) or self.time(
            "2d-simple-300", "reconstruct", ours.reconstruct, "2d-simple-300", seed
        )
        noise = self.time("100 × 100 of noise", "reconstruct", ours.refuse_noise, 100, seed)
        self.verdicts.append(targets.noise_target(simple, noise))
        for kind in SQUARES:
            small, large = (
                self.time(f"{side} × {side}, {kind}", "reconstruct", ours.square, kind, side)
                for side in targets.TABLE_SIDES
            )
            self.verdicts += targets.table_targets(kind, small, large)

    def oeis(self, path):
        missing = skipped("no --oeis file")
        mean, worst = measure_corpus(path, self.settings.limit) if path else (missing, missing)
        for column, measurement, most in (("mean", mean, 0.01), ("worst with as_expr()", worst, 1)):
            self.record("OEIS", column, measurement)
            self.verdicts.append(targets.time_target(f"OEIS, {column}", measurement, most))

    def samples(self):
        once = Settings(0, self.settings.limit, self.settings.seed)
        rows = []
        for dimension in targets.SAMPLE_BUDGETS:
            pair = []
            for bound in (100, 1000):
                counter = Python(ours.count_samples, dimension, 100, bound, once.seed)
                count = self.record(
                    f"{dimension}d function", f"N = {bound}", measure(counter, once)
                )
                sizes = (
                    [f"{size:,}" for size in count.detail.values()] if count.detail else ["–"] * 4
                )
                rows.append([dimension, bound, *sizes, time_cell(count)])
                pair.append(count)
            self.verdicts += targets.sample_targets(dimension, *pair)
        paper = "paper: Υ_N + Γ_d", "paper: SMILE's columns only"
        header = ["variables", "N", "ours", *paper, "proof: Υ_{N+r}", "time"]
        print(table("Samples asked of a function, r = 100 (its own time included)", header, rows))

    def claims(self):
        for case, most, job, arguments in claims(self.settings.seed):
            measurement = self.time(case, "ours", job, *arguments)
            self.verdicts.append(targets.time_target(case, measurement, most))

    def finish(self):
        """Print the verdicts and the notes. Return whether we never failed or were wrong."""
        if self.verdicts:
            print(table("Targets", ["case", "target", "measured", "verdict"], self.verdicts))
        notes = [(*key, m.status.value, m.note) for key, m in self.results.items() if m.note]
        if notes:
            print(table("Notes", ["case", "column", "status", "note"], notes))
        failed = {column for (_, column), m in self.results.items() if m.status is Status.FAILED}
        return failed <= set(PEERS)
