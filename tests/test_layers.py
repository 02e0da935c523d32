"""Imports run one way: down the table in docs/architecture.md."""

import re
from pathlib import Path

ROOT = Path(__file__).parent.parent


def test_imports_follow_the_documented_layers():
    page = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| (`.*?) \|", page, re.MULTILINE)
    level = {name: k for k, row in enumerate(rows) for name in re.findall(r"`(\w+)`", row)}
    upward = []
    for path in (ROOT / "prony_exact").rglob("*.py"):
        layer = path.relative_to(ROOT / "prony_exact").parts[0].removesuffix(".py")
        if not layer.startswith("__"):
            imported = re.findall(r"from prony_exact\.(\w+)", path.read_text(encoding="utf-8"))
            upward += [(layer, x) for x in imported if x != layer and level[x] >= level[layer]]
    assert upward == []
