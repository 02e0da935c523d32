"""A child process that takes commands on its input, under a time limit."""

import os
import queue
import subprocess
import threading
import time
from contextlib import suppress
from pathlib import Path

END = "end-of-reply"
ROOT = Path(__file__).parents[2]
ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class Failure(Exception):
    """A wrong answer, an error or a crash."""


def expect(holds, fault):
    if not holds:
        raise Failure(fault)


def proc_field(path, name):
    """A field of one of Linux's /proc files, or None where there is none."""
    with suppress(OSError):
        for line in Path(path).read_text().splitlines():
            key, _, value = line.partition(":")
            if key.strip() == name:
                return value.strip()
    return None


class Process:
    """A context manager that runs `arguments`. The command `print_end` makes it print END."""

    def __init__(self, arguments, print_end):
        self.arguments = arguments
        self.print_end = print_end

    def __enter__(self):
        self.child = subprocess.Popen(
            self.arguments,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
            cwd=ROOT,
            env=os.environ | ONE_THREAD,
        )
        self.lines = queue.SimpleQueue()
        threading.Thread(target=self._read, daemon=True).start()
        return self

    def __exit__(self, *_):
        self.child.kill()
        self.child.wait()
        with suppress(OSError):
            self.child.stdin.close()

    def _read(self):
        with self.child.stdout as output:
            for line in output:
                self.lines.put(line.strip())
        self.lines.put(None)

    def ask(self, command, limit):
        """The lines printed in reply, or TimeoutError after `limit` seconds."""
        deadline = time.monotonic() + limit
        with suppress(OSError):  # a child that has died is reported below, with its last words
            self.child.stdin.write(f"{command}\n{self.print_end}\n")
            self.child.stdin.flush()
        reply = []
        while True:
            try:
                line = self.lines.get(timeout=max(0, deadline - time.monotonic()))
            except queue.Empty:
                raise TimeoutError from None
            if line == END:
                return reply
            expect(line is not None, f"the process ended: {' '.join(reply[-2:])}")
            if line:
                reply.append(line)

    def peak_megabytes(self):
        # Not getrusage: its peak starts from that of the parent.
        peak = proc_field(f"/proc/{self.child.pid}/status", "VmHWM")
        return int(peak.split()[0]) * 1024 / 1e6 if peak else None
