import re

import pytest
from cases import ROOT

from validation.pages import run_page

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
RUNNABLE = [
    page for page in PAGES if re.search("^```(sh|py)", page.read_text("utf-8"), re.MULTILINE)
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
    for target in re.findall(r"\]\(([^)#]+)[^)]*\)", page.read_text("utf-8")):
        assert (page.parent / target).exists(), target
    assert page.name == "README.md" or f"docs/{page.name}" in PAGES[0].read_text("utf-8")
