"""The site. From the root of the repository: `sphinx-build -W -c docs . build/site`.

The source is the whole repository, so that the same relative links work here and on GitHub.
"""

import re
import shutil

from glft_ref import __version__

project = "glft_ref"
release = __version__

root_doc = "README"
include_patterns = ["README.md", "derivations/README.md", "docs/*.md", "docs/*.rst", "docs/*.ipynb"]
exclude_patterns = [".*", "build"]

extensions = [
    "myst_nb",
    "sphinx.ext.autodoc",
    "sphinx.ext.napoleon",
    "sphinx_click",
    "sphinx-mathjax-offline",
]
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
nb_execution_mode = "force"
nb_execution_in_temp = True
nb_execution_raise_on_error = True
nb_execution_timeout = 300
nb_mime_priority_overrides = [("html", "text/html", None)]  # Results align better as text.
default_role = "literal"
autodoc_typehints = "description"
autodoc_typehints_description_target = "documented"
smartquotes = False  # It would turn the -- of an option into a dash.

html_theme = "furo"
html_title = f"{project} {release}"
html_show_copyright = False


def add_navigation(app, name, source):
    """A group for each of the README's tables of pages, and one for the generated reference."""
    if name != root_doc:
        return
    groups = {
        section.splitlines()[0]: re.findall(r"^\| \[(.+?)\]\((.+?)\)", section, re.MULTILINE)
        for section in source[0].split("\n### ")[1:]
    }
    groups["Reference"] = [("Python reference", "docs/reference"), ("Commands", "docs/commands")]
    for caption, pages in groups.items():
        entries = "".join(f"{title} <{path}>\n" for title, path in pages)
        source[0] += f"\n```{{toctree}}\n:hidden:\n:caption: {caption}\n\n{entries}```\n"


def add_index(app, error):
    if error is None:
        shutil.copy(app.outdir / f"{root_doc}.html", app.outdir / "index.html")


def setup(app):
    app.connect("source-read", add_navigation)
    app.connect("build-finished", add_index)
