"""Imports run one way: down the table in docs/architecture.md. Nothing reaches into a result."""

import ast
import re
from pathlib import Path

import pytest

import prony_exact

ROOT = Path(__file__).parent.parent
PAGE = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
ROWS = re.findall(r"^\| (`.*?) \|", PAGE.split("## Layers")[1].split("##")[0], re.MULTILINE)
LEVEL = {name: k for k, row in enumerate(ROWS) for name in re.findall(r"`([\w.]+)`", row)}
TREES = {
    ".".join(path.relative_to(ROOT / "prony_exact").with_suffix("").parts): ast.parse(
        path.read_text(encoding="utf-8")
    )
    for path in (ROOT / "prony_exact").rglob("*.py")
}


def layer(module):
    """The longest name in the table that holds the module; the package itself is above all."""
    holders = [name for name in LEVEL if f"{module}.".startswith(f"{name}.")]
    return max(holders, key=len, default="")


def imported(module, tree):
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            package = f"prony_exact.{module}".split(".")[: -node.level] if node.level else []
            source = ".".join(filter(None, [*package, node.module]))
            yield from (f"{source}.{alias.name}" for alias in node.names)


def upward(module, tree):
    ours = (x.partition(".")[2] for x in imported(module, tree) if x.startswith("prony_exact"))
    own = layer(module)
    return [x for x in ours if layer(x) != own and LEVEL.get(layer(x), len(ROWS)) >= LEVEL[own]]


def test_imports_follow_the_documented_layers():
    found = {name: upward(name, tree) for name, tree in TREES.items() if not name.startswith("__")}
    assert {name: imports for name, imports in found.items() if imports} == {}


@pytest.mark.parametrize(
    "line",
    [
        "from prony_exact import theory",
        "from prony_exact import reconstruct",
        "import prony_exact.theory",
        "import prony_exact",
        "from ..theory import ring",
    ],
)
def test_every_kind_of_import_is_seen(line):
    assert upward("algebra.smile", ast.parse(line))


def test_only_its_own_module_reaches_into_a_result():
    kind = prony_exact.Reconstruction
    private = {name for name in (*kind.__annotations__, *vars(kind)) if re.match("_[a-z]", name)}
    reaching = {
        (module, node.attr)
        for module, tree in TREES.items()
        for node in ast.walk(tree)
        if isinstance(node, ast.Attribute) and node.attr in private and node.attr[-1] != "_"
        if ast.unparse(node.value) not in ("self", "self._component", "larger")
        and module != "reconstruction"
    }
    assert reaching == set()
