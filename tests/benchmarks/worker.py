"""Both ends of the child process in which Python code is timed."""

import json
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module

from sympy.core.cache import clear_cache

from .process import END, Failure, expect
from .timing import SETUP_SECONDS, Contestant


@dataclass(frozen=True)
class Trial:
    """Only `run(*prepare())` is timed. `check` takes its answer and may return JSON data."""

    run: Callable
    check: Callable
    prepare: Callable = tuple
    overhead: float = 0  # the seconds of each run that are start-up


class Python(Contestant):
    """Times the Trial that `job(*arguments)` builds in a new interpreter."""

    def __init__(self, job, *arguments):
        super().__init__([sys.executable, "-u", "-m", __spec__.name], END)
        self.job = (job, *arguments)

    def call(self, limit, *request):
        reply = json.loads(self.ask(json.dumps(request), limit)[-1])
        expect("error" not in reply, reply.get("error"))
        return reply["value"]

    def load(self):
        job, *arguments = self.job
        self.call(SETUP_SECONDS, "load", job.__module__, job.__name__, arguments)

    def prepare(self):
        self.call(SETUP_SECONDS, "prepare")

    def run(self, loops, limit):
        return self.call(limit, "run", loops)

    def check(self, limit):
        return self.call(limit, "check")


class Worker:
    """The child's side of `Python`."""

    def load(self, module, job, arguments):
        self.trial = getattr(import_module(module), job)(*arguments)

    def prepare(self):
        self.answer = self.inputs = None  # or the last run would add to this one's memory
        clear_cache()
        self.inputs = self.trial.prepare()

    def run(self, loops):
        seconds = 0
        for loop in range(loops):
            if loop:
                self.prepare()
            began = time.perf_counter()
            self.answer = self.trial.run(*self.inputs)
            seconds += time.perf_counter() - began - self.trial.overhead
        return seconds

    def check(self):
        return self.trial.check(self.answer)

    def reply(self, method, *arguments):
        try:
            return {"value": getattr(self, method)(*arguments)}
        except Failure as failure:
            return {"error": str(failure)}
        except Exception as error:
            return {"error": f"{type(error).__name__}: {str(error)[:200]}"}


def serve():
    worker = Worker()
    for line in sys.stdin:
        print(END if line.strip() == END else json.dumps(worker.reply(*json.loads(line))))


if __name__ == "__main__":
    serve()
