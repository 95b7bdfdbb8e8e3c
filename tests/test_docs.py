import json
import re

import pytest
from cases import ROOT

from validation.pages import run_page

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
MATHEMATICS = r"\$\$[^$]+\$\$|\$[^$\n]+\$"
RUNNABLE = [
    page for page in PAGES if re.search("(?m)^```(sh(?! install)|py)", page.read_text("utf-8"))
]


@pytest.mark.parametrize("page", RUNNABLE, ids=lambda page: page.name)
def test_every_command_runs(page, tmp_path):
    assert run_page(page, tmp_path) > 0


@pytest.mark.slow
def test_the_slow_commands_run(tmp_path):
    assert run_page(ROOT / "docs/golden.md", tmp_path, slow=True) == 1
    for stored in (ROOT / "glft_ref/_golden/data").glob("*.csv"):
        fresh = (tmp_path / "fresh" / stored.name).read_text()
        assert fresh.splitlines()[1:] == stored.read_text().splitlines()[1:]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere_and_the_readme_leads_here(page):
    prose = re.sub(MATHEMATICS, "", page.read_text("utf-8"))
    for target in re.findall(r"\]\(([^)#]+)[^)]*\)", prose):
        assert (page.parent / target).exists(), target
    assert page.name == "README.md" or f"docs/{page.name}" in PAGES[0].read_text("utf-8")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_formulas_survive_githubs_markdown(page):
    """It drops a backslash before punctuation, and takes * and | for emphasis and table cells."""
    prose = re.sub(r"(?s)```.*?```|`[^`]*`", "", page.read_text("utf-8"))
    assert not [x for x in re.findall(MATHEMATICS, prose) if re.search(r"\\[^a-zA-Z ]|[*|]", x)]


def test_each_of_the_papers_equations_has_a_row():
    table = (ROOT / "docs/equations.md").read_text("utf-8").split("\n## ")[1]
    cells = "".join(re.findall(r"^\| (\(.*?) \|", table, re.MULTILINE))
    assert {int(x) for x in re.findall(r"\d+", cells)} == set(range(1, 32))


def test_the_notebook_is_stored_without_outputs():
    """The build of the site runs it."""
    cells = json.loads((ROOT / "docs/notebook.ipynb").read_text("utf-8"))["cells"]
    assert cells
    assert not any(cell.get("outputs") for cell in cells)
