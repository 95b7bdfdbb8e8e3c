"""Run the notebooks and render them to HTML, by default all of them into build/derivations."""

import argparse
from pathlib import Path

import jupytext
from nbconvert import HTMLExporter
from nbconvert.preprocessors import ExecutePreprocessor

HERE = Path(__file__).resolve().parent
NOTEBOOKS = sorted(HERE.glob("[0-9][0-9]_*.py"))


def render(script: Path, folder: Path) -> Path:
    """Run one notebook in a fresh kernel. A failed assertion raises, and no page is written."""
    notebook = jupytext.read(script)
    ExecutePreprocessor(timeout=300).preprocess(notebook, {"metadata": {"path": str(HERE)}})
    title = notebook.cells[0].source.splitlines()[0].lstrip("# ")
    html, _ = HTMLExporter().from_notebook_node(notebook, {"metadata": {"name": title}})
    folder.mkdir(parents=True, exist_ok=True)
    page = folder / f"{script.stem}.html"
    page.write_text(html, encoding="utf-8")
    return page


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("notebooks", nargs="*", type=Path, default=NOTEBOOKS)
    parser.add_argument("--output", type=Path, default=HERE.parent / "build" / "derivations")
    arguments = parser.parse_args()
    for script in arguments.notebooks:
        print(render(script, arguments.output), flush=True)


if __name__ == "__main__":
    main()
