import re
import shutil
from pathlib import Path

import pytest

from sunvane._errors import quietly
from sunvane.results import Result
from sunvane.sizing import Case

pytestmark = pytest.mark.usefixtures("quick_commands")

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


# The other pages' examples are run beside the tests of their subject, or after their commands.
PAGES_WITH_EXAMPLES = [
    "README.md",
    *(
        f"docs/{name}.md"
        for name in (
            "python",
            "complete",
            "fuzzy_rules",
            "forecast",
            "export",
            "study",
            "sizing",
            "cases",
            "assess",
            "adequacy",
            "networks",
        )
    ),
]


def anchors_of(page):
    headings = re.findall("^#+ (.*)", page.read_text(encoding="utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def run_examples(page):
    names = {}
    for example in re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.S):
        exec(example, names)
    return names


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / file if file else page
        assert target.exists(), file
        assert not anchor or anchor in anchors_of(target), f"{file}#{anchor}"


@pytest.mark.parametrize("page", PAGES_WITH_EXAMPLES)
def test_the_python_examples_run(page, station_csv, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(station_csv, tmp_path)
    with quietly():
        names = run_examples(page)
    assert any(isinstance(value, Result | Case) for value in names.values())


def test_the_anfis_examples_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = run_examples("docs/anfis.md")
    assert names["model"].score(names["x"][400:], names["y"][400:]) > 0.99
    assert list(names["result"].x) == [3, 3]
