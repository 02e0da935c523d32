"""The speed targets. Each verdict is a row: the case, the target, the figure, and met or missed."""

from dataclasses import replace

from .report import duration, figure, time_cell
from .timing import Status
from .workloads import fibonacci

LARGE = ("2d-simple-100", "2d-cubic-20", "3d-simple-100", "3d-quadratic-20")
SMALL = ("2d-simple-10", "2d-simple-30", "2d-cubic-5", "2d-conjugates-30")
# The peer, the least ratio of its time to ours, that ratio in words, and the workloads.
PEER_TARGETS = (
    ("msolve", 4, "4× faster than msolve", ("2d-simple-100",)),
    ("msolve", 3, "3× faster than msolve", ("2d-cubic-20", "2d-mixed-100")),
    ("msolve", 1.5, "1.5× faster than msolve", ("2d-conjugates-100",)),
    ("NumPy", 1 / 4, "within 4× of NumPy", ("2d-simple-100", "3d-simple-100")),
    ("NumPy", 1 / 1.5, "within 1.5× of NumPy", ("2d-simple-1000",)),
    ("Singular", 1.5, "1.5× faster than Singular", ("2d-simple-10",)),
    ("Singular", 20, "20× faster than Singular", (*LARGE, "6d-simple-50")),
    ("NumPy", 1 / 10, "within 10× of NumPy", LARGE),
    ("Singular", 1, "no slower than Singular", SMALL),
    ("PARI", 20, "20× faster than PARI", ("1d-rational-100", "1d-recurrence-1000")),
    ("PARI", 1, "no slower than PARI", ("1d-recurrence-100", "1d-partitions-20")),
    ("SymPy", 30, "30× faster than SymPy, with as_expr()", ("1d-recurrence-10", "2d-simple-10")),
)
FIBONACCI_LENGTHS = (1000, 10_000)
TABLE_SIDES = (316, 1000)
SAMPLE_BUDGETS = {2: 1500, 3: 5000}  # by dimension, at N = r = 100


def verdict(met):
    return "met" if met else "MISSED"


def obstacle(*ours):
    """The figure and verdict if one of our measurements has no checked time, otherwise None."""
    for measurement in ours:
        if measurement is None or measurement.status is Status.SKIPPED:
            return "–", "not run"
        if measurement.status is Status.UNCHECKED:
            return time_cell(measurement), "undecided"
        if measurement.status is not Status.OK:
            return time_cell(measurement), verdict(False)
    return None


def speedup(ours, peer):
    if ours is None or peer is None or ours.status is not Status.OK or peer.seconds is None:
        return "–"
    ratio = peer.seconds / ours.seconds
    text = f"{figure(ratio)}× faster" if ratio >= 1 else f"{figure(1 / ratio)}× slower"
    return text if peer.status is Status.OK else f"{text} (peer {peer.status.value})"


def against_peer(clocks, peer, least):
    """The sum of our `clocks` against a peer, whose time-out counts as the limit."""
    if blocked := obstacle(*clocks):
        return blocked
    if peer is None or peer.status is Status.SKIPPED:
        return "–", "not run"
    ours = replace(clocks[0], seconds=sum(clock.seconds for clock in clocks))
    if peer.status is Status.FAILED:
        return f"ours {duration(ours.seconds)}, the peer failed", "no ratio"
    return speedup(ours, peer), verdict(peer.seconds >= least * ours.seconds)


def growth(small, large, most):
    if blocked := obstacle(small, large):
        return blocked
    text = f"{figure(large.seconds / small.seconds)}×"
    text += f" ({duration(small.seconds)} to {duration(large.seconds)})"
    return text, verdict(large.seconds <= most * small.seconds)


def time_target(case, measurement, most):
    judged = obstacle(measurement) or (time_cell(measurement), verdict(measurement.seconds <= most))
    return case, f"at most {duration(most)}", *judged


def workload_targets(results):
    """`results` maps a workload and a column to a measurement."""
    for peer, least, target, names in PEER_TARGETS:
        columns = ("reconstruct", "as_expr()") if peer == "SymPy" else ("reconstruct",)
        for name in names:
            clocks = [results.get((name, column)) for column in columns]
            yield name, target, *against_peer(clocks, results.get((name, peer)), least)
    for kind in ("conjugates", "simple"):
        small, large = (results.get((f"2d-{kind}-{size}", "reconstruct")) for size in (100, 300))
        yield f"2d-{kind}-300", f"at most 30× the time of 2d-{kind}-100", *growth(small, large, 30)
    yield memory_target("2d-simple-300", large, 500)
    mixed = results.get(("2d-mixed-300", "reconstruct"))
    yield "2d-mixed-300", "at most 3× the time of 2d-simple-300", *growth(large, mixed, 3)


def memory_target(case, measurement, most):
    judged = obstacle(measurement) or ("–", "not run")
    if not obstacle(measurement) and measurement.megabytes:
        judged = f"{figure(measurement.megabytes)} MB", verdict(measurement.megabytes < most)
    return case, f"under {most} MB", *judged


def noise_target(simple, noise):
    target = "at most 3× the time of 2d-simple-300"
    return "refusing 100 × 100 of noise", target, *growth(simple, noise, 3)


def table_targets(kind, small, large):
    case = f"1000 × 1000, {kind}"
    yield case, "at most 12× the time of 316 × 316", *growth(small, large, 12)
    yield memory_target(case, large, 400)


def fibonacci_target(short, long):
    few, many = (
        sum(value.p.bit_length() for value in fibonacci(length).samples().values())
        for length in FIBONACCI_LENGTHS
    )
    target = f"at most {figure(many / few)}×, as the input's bits"
    return "Fibonacci, 10,000 terms against 1,000", target, *growth(short, long, many / few)


def sample_targets(dimension, tight, generous):
    """`tight` and `generous` count the samples at N = r and at N = 10r."""
    budget = SAMPLE_BUDGETS[dimension]
    judged = obstacle(tight)
    if not judged:
        judged = f"{tight.detail['asked']:,}", verdict(tight.detail["asked"] <= budget)
    yield f"{dimension}d function, N = r = 100", f"at most {budget:,} samples", *judged
    judged = obstacle(tight, generous)
    if not judged:
        asked, cross = (generous.detail[key] - tight.detail[key] for key in ("asked", "cross"))
        judged = f"{asked:,} more, the cross {cross:,} more", verdict(asked <= cross)
    yield f"{dimension}d function, N = 10r", "costs only the larger proof", *judged
