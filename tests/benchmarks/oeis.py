"""A file of integer sequences, each timed once."""

import json

from flint import fmpz

import prony_exact
from prony_exact.errors import NotEnoughSamples

from .process import Failure, expect
from .timing import Measurement, Status
from .worker import Python, Trial


def sequence(terms, offset, with_formula):
    """The file has no terms to spare, so the check is at the last one. A refusal is timed too."""
    samples = {offset + i: int(fmpz(term)) for i, term in enumerate(terms)}

    def run():
        try:
            result = prony_exact.reconstruct(samples)
        except NotEnoughSamples:
            return None
        if with_formula:
            result.as_expr()
        return result

    def check(result):
        last = max(samples)
        expect(result is None or result(last) == samples[last], f"wrong value at {last}")
        return result is None

    return Trial(run, check)


def time_rows(rows, with_formula, limit):
    """The mean time, or with the formula the worst. One time-out or failure ends the pass."""
    times, refused = {}, {}
    with Python(sequence) as worker:
        for label, row in [next(iter(rows.items())), *rows.items()]:  # the first warms up
            worker.job = (sequence, row["terms"], row["offset"], with_formula)
            try:
                worker.load()
                worker.prepare()
                times[label] = worker.run(1, limit)
                refused[label] = worker.check(limit)
            except TimeoutError:
                seconds = limit if with_formula else (sum(times.values()) + limit) / len(rows)
                return Measurement(Status.TIMED_OUT, seconds, note=f"stopped at {label}")
            except Failure as failure:
                return Measurement(Status.FAILED, note=f"{label}: {failure}")
    if with_formula:
        slowest = max(times, key=times.get)
        return Measurement(Status.OK, times[slowest], note=f"the slowest is {slowest}")
    note = f"{len(rows):,} sequences, {sum(refused.values()):,} of them refused"
    return Measurement(Status.OK, sum(times.values()) / len(rows), note=note)


def measure_corpus(path, limit):
    """The mean time of `reconstruct`, and the worst with `as_expr()`."""
    lines = path.read_text(encoding="utf-8").splitlines()
    parsed = (json.loads(line) for line in lines if line.strip())
    rows = {row.get("id", f"row {number}"): row for number, row in enumerate(parsed, 1)}
    return time_rows(rows, False, limit), time_rows(rows, True, limit)
