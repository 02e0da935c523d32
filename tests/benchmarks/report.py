"""Markdown output."""

import os
import platform
import shutil
import subprocess
from importlib.metadata import PackageNotFoundError, version

from prony_exact.version import __version__

from .peers import msolve
from .process import proc_field
from .timing import Status


def figure(number):
    return f"{number:,.0f}" if number >= 100 else f"{number:.3g}"


def duration(seconds):
    return f"{figure(seconds * 1000)} ms" if seconds < 1 else f"{figure(seconds)} s"


def time_cell(measurement):
    if measurement is None:
        return "–"
    if measurement.seconds is None:
        return measurement.status.value
    text = duration(measurement.seconds)
    return text if measurement.status is Status.OK else f"{text} ({measurement.status.value})"


def memory_cell(measurement):
    return figure(measurement.megabytes) if measurement and measurement.megabytes else "–"


def table(title, header, rows):
    cells = [[str(cell).replace("|", r"\|") for cell in row] for row in (header, *rows)]
    widths = [max(3, *map(len, column)) for column in zip(*cells)]
    cells.insert(1, ["-" * width for width in widths])
    lines = ("| " + " | ".join(map(str.ljust, row, widths)) + " |" for row in cells)
    return f"\n## {title}\n\n" + "\n".join(lines)


def package_version(name):
    try:
        return version(name)
    except PackageNotFoundError:
        return "not installed"


def program_version(*command):
    if not shutil.which(command[0]):
        return "not installed"
    reply = subprocess.run(command, input="", capture_output=True, text=True, timeout=30)
    return reply.stdout.strip()


def environment(settings):
    processor = proc_field("/proc/cpuinfo", "model name") or platform.machine()
    memory = proc_field("/proc/meminfo", "MemTotal")
    rows = [
        ("processor", f"{processor}, {os.cpu_count()} cores, one thread used"),
        ("memory", f"{int(memory.split()[0]) / 2**20:.0f} GiB" if memory else "unknown"),
        ("system", f"{platform.system()} {platform.machine()}"),
        ("Python", platform.python_version()),
        ("prony_exact", __version__),
        *((name, package_version(name)) for name in ("python-flint", "SymPy", "NumPy")),
        ("msolve", program_version(msolve.program() or "msolve", "-V")),
        ("Singular", program_version("Singular", "--dump-versiontuple")),
        ("PARI/GP", program_version("gp", "--version-short")),
        ("method", f"median of up to {settings.repeats} runs after a warm-up"),
        ("time limit", f"{settings.limit:g} s a run"),
        ("seed", settings.seed),
    ]
    return table("Setting", ("what", "value"), rows)
