"""The two entry points: a path, or the bytes of a file."""

import os
import re
from typing import Any

import sympy

from prony_exact.errors import InvalidSamples, LimitExceeded
from prony_exact.files.brackets import bracketed, read_brackets
from prony_exact.files.cells import split_table
from prony_exact.files.commas import comma_in_cells, without_thin_spaces
from prony_exact.files.detection import read_cells
from prony_exact.files.layouts import parse_layout
from prony_exact.files.numbers import quoted
from prony_exact.files.sample_file import Collector, SampleFile
from prony_exact.files.text import Line, content_lines, decode, split_preamble
from prony_exact.files.times import read_timed

FILE_BYTES = 2**28

# The name before a list, as in "a = [1, 2]" or "Fibonacci: 0, 1, 1".
_NAME = re.compile(r"[^\W\d][\w ()]{0,60}(?:(?::=|[:=]) *(?=[\[{(])|(?::=|:| =) +)")


def read_samples(
    path: str | os.PathLike[str], *, layout: str | None = None
) -> dict[Any, sympy.Expr]:
    """The exact samples in a list, b-file, CSV, TSV or JSON file, as a mapping for `reconstruct`.

    Raises `InvalidSamples` for a file that cannot be read, or has several likely readings.
    `layout` settles what the file leaves open; the error for such a file lists the choices.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "halves.csv")
    ...     _ = path.write_text("n,value\\n1,0.5\\n2,1/4\\n")
    ...     read_samples(path)
    {1: 1/2, 2: 1/4}
    """
    if not isinstance(path, str | os.PathLike):
        raise InvalidSamples(f"The path must be a string or a Path, not {type(path).__name__}.")
    return parse_samples(contents(os.fspath(path), "Check the path."), layout=layout).samples


def contents(name: str, remedy: str) -> bytes:
    """A file's bytes, up to one more than the limit."""
    try:
        with open(name, "rb") as file:
            return file.read(FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        cause = "it is a directory" if os.path.isdir(name) else getattr(error, "strerror", error)
        raise InvalidSamples(f"Cannot read {name[:300]!r}: {cause}. {remedy}") from None


def parse_samples(data: bytes, *, layout: str | None = None, timed: bool = False) -> SampleFile:
    """The samples in the bytes of a file, with the layout in which they were read.

    If `timed`, one of two columns may hold evenly spaced times.

    >>> parse_samples(b"1 2\\n2 4\\n3 8\\n").description
    'a b-file: 3 samples at indices 1 to 3'
    """
    settled = parse_layout(layout)
    if not isinstance(data, bytes | bytearray):
        raise InvalidSamples(f"The data must be bytes, not {type(data).__name__}. Encode it.")
    if len(data) > FILE_BYTES:
        raise LimitExceeded(f"The file is larger than {FILE_BYTES >> 20} MiB. Keep its first part.")
    lines, comments = content_lines(decode(data))
    preamble, lines = split_preamble(lines)
    if not lines:
        cause = "it is empty or all comments"
        if preamble:
            cause = f"line {preamble[-1].number}, {quoted(preamble[-1].text)}, is not numbers"
        raise InvalidSamples(f"The file holds no samples: {cause}. Write them like 1, 2, 4, 8.")
    lines = without_thin_spaces(lines)
    if (name := _NAME.match(lines[0].text)) and not any(_NAME.match(t) for _, t in lines[1:]):
        lines[0] = Line(lines[0].number, lines[0].text[name.end() :])
    if nested := bracketed(lines):
        notes = [f"skipped the line {quoted(line.text)}" for line in preamble[:1]]
        return read_brackets(nested, settled, notes)
    if settled.shape == "json":
        raise InvalidSamples(
            f"Line {lines[0].number} does not open a list with '[', so the file is not JSON. "
            "Leave the layout out."
        )
    table = split_table(preamble, lines, comments, settled)
    cells = [cell for row in table.rows for cell in row]
    comma = comma_in_cells(cells, settled, semicolons=table.separator == ";")
    may_have_times = timed and settled.shape in (None, "columns", "b-file")
    if may_have_times and (read := read_timed(table, Collector(comma, table.notes))):
        return read
    return read_cells(table, settled, Collector(comma, table.notes))
