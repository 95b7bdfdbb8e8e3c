"""Run the commands of a page of the docs. `python -m validation.pages` renews their figures.

A fenced block is run according to its opening line:

    sh, python, pycon    run it. "sh fails" must exit 1, and "sh slow" runs only on request
    toml file=NAME       write it to that file, as for text
    text output          each line must be in what the last commands printed
"""

import doctest
import os
import re
import shutil
import subprocess
import sys
from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory

from .publish import DOCS

_BLOCK = re.compile(r"^```(\w+) ?(.*)\n((?:.*\n)*?)```$", re.MULTILINE)


def _shell(line: str, status: int) -> str:
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        line, shell=True, capture_output=True, encoding="utf-8", env=os.environ | {"PATH": path}
    )
    if done.returncode != status:
        raise AssertionError(f"{line}\nexited {done.returncode}: {done.stdout}{done.stderr}")
    return done.stdout


def run_page(page: Path, folder: Path, slow: bool = False) -> int:
    """Run its blocks in `folder`, and return how many were run."""
    count, printed = 0, ""
    with chdir(folder):
        for language, note, body in _BLOCK.findall(page.read_text("utf-8")):
            if note.startswith("file="):
                Path(note.removeprefix("file=")).write_text(body, "utf-8")
            elif note == "output":
                if missing := [line for line in body.splitlines() if line not in printed]:
                    raise AssertionError(f"{missing} is not in:\n{printed}")
            elif language == "sh" and note != "install" and (note == "slow") == slow:
                printed = "".join(_shell(line, int(note == "fails")) for line in body.splitlines())
            elif language == "python":
                exec(body, {})
            elif language == "pycon":
                example = doctest.DocTestParser().get_doctest(body, {}, page.name, None, 0)
                if doctest.DocTestRunner().run(example).failed:
                    raise AssertionError(f"an example of {page.name} prints something else")
            else:
                continue
            count += 1
    return count


def main() -> None:
    main_job = re.search(r"bin/(glft .*)", (DOCS.parent / "README.md").read_text("utf-8"))[1]
    with TemporaryDirectory() as folder, chdir(folder):
        _shell(main_job, 0)
        run_page(DOCS / "crossings.md", Path(folder))
        run_page(DOCS / "spins.md", Path(folder), slow=True)
        for figure in Path(folder).glob("*.png"):
            shutil.copy(figure, DOCS / "figures")


if __name__ == "__main__":
    main()
