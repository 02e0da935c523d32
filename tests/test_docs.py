"""Every example in the README and the manual runs, and every link leads somewhere."""

import doctest
import re
from pathlib import Path

import pytest

import prony_exact
from prony_exact import limits, plot, theory

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def text_of(page):
    return page.read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "page", [page for page in PAGES if ">>>" in text_of(page)], ids=lambda page: page.name
)
def test_examples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    source = re.sub(r"^```.*$", "", text_of(page), flags=re.MULTILINE)
    test = doctest.DocTestParser().get_doctest(source, {}, page.name, str(page), 0)
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    failed, attempted = runner.run(test)
    assert attempted and not failed


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for name, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", text_of(page)):
        target = page.parent / name if name else page
        assert target.exists()
        if anchor:
            titles = re.findall(r"^#+ (.*)", text_of(target).lower(), flags=re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", title).replace(" ", "-") for title in titles]


def test_every_public_name_is_documented():
    text = text_of(ROOT / "docs" / "api.md") + text_of(ROOT / "docs" / "theory.md")
    names = [*prony_exact.__all__, *plot.__all__, *theory.__all__]
    assert [name for name in names if f"`{name}" not in text] == []


def test_every_limit_is_documented():
    text = text_of(ROOT / "docs" / "limits.md")
    values = {
        name: value for name, value in vars(limits).items() if re.fullmatch("[A-Z][A-Z_]+", name)
    }
    assert [name for name, value in values.items() if f"| {value:,}" not in text] == []
