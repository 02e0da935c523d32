"""The one timing policy, for us and for the peers."""

import statistics
import time
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from enum import Enum

from .process import Failure, Process

SETUP_SECONDS = 300  # for start-up, building the input and parsing it, none of which is timed
BATCH_SECONDS = 0.1  # quick runs are looped for this long, since PARI's clock ticks in milliseconds


@dataclass(frozen=True)
class Settings:
    repeats: int = 5
    limit: float = 60
    seed: int = 0


class Status(Enum):
    OK = "ok"
    UNCHECKED = "unchecked"
    TIMED_OUT = "timed out"
    FAILED = "failed"
    SKIPPED = "skipped"


@dataclass(frozen=True)
class Measurement:
    status: Status
    seconds: float | None = None
    megabytes: float | None = None
    note: str = ""
    detail: object = None  # what the check returned


def skipped(reason):
    return Measurement(Status.SKIPPED, note=reason)


class Contestant(Process, ABC):
    """A process that solves one problem on demand and times itself."""

    @abstractmethod
    def load(self):
        """Take in the problem."""

    def prepare(self):
        """Do the untimed work that comes before a run."""

    @abstractmethod
    def run(self, loops, limit):
        """Solve the problem `loops` times and return the seconds that took."""

    @abstractmethod
    def check(self, limit):
        """Raise Failure if the last answer is wrong."""


def load(contestant):
    try:
        contestant.load()
    except TimeoutError:  # this must not pass for a slow run
        raise Failure(f"the input was not loaded in {SETUP_SECONDS} s") from None


def median_seconds(contestant, settings):
    """The median after a warm-up. Slow runs repeat less, and the slowest count their first run."""

    def batch(loops):
        began = time.perf_counter()
        contestant.prepare()
        seconds = contestant.run(loops, loops * settings.limit)
        return seconds / loops, time.perf_counter() - began

    seconds, elapsed = batch(1)
    repeats = min(settings.repeats, int(settings.limit / 4 / elapsed))
    if not repeats:
        return seconds
    loops = 1
    while elapsed < BATCH_SECONDS:
        loops *= 2
        _, elapsed = batch(loops)
    return statistics.median(batch(loops)[0] for _ in range(repeats))


def measure(contestant, settings):
    """Time a contestant and check its answer. A failure has no time; a time-out has the limit."""
    with contestant:
        try:
            load(contestant)
            seconds = median_seconds(contestant, settings)
        except TimeoutError:
            return Measurement(Status.TIMED_OUT, settings.limit, contestant.peak_megabytes())
        except Failure as failure:
            return Measurement(Status.FAILED, note=str(failure))
        timed = Measurement(Status.OK, seconds, contestant.peak_megabytes())
        try:
            return replace(timed, detail=contestant.check(settings.limit))
        except TimeoutError:
            return replace(timed, status=Status.UNCHECKED, note="the check ran out of time")
        except Failure as failure:
            return Measurement(Status.FAILED, note=f"{failure} (answered in {seconds:.3g} s)")
