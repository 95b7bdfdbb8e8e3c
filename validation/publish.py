"""Putting regenerated figures and tables into the docs."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure

DOCS = Path(__file__).parent.parent / "docs"


def panels(columns: int, height: float = 3.8) -> tuple[Figure, list[Axes]]:
    figure = Figure(figsize=(4.4 * columns + 1, height), layout="constrained")
    return figure, list(figure.subplots(1, columns, squeeze=False).flat)


def publish_figure(name: str, figure: Figure) -> None:
    figure.savefig(DOCS / "figures" / f"{name}.png", dpi=90)
    print(f"wrote docs/figures/{name}.png", flush=True)


def publish_table(
    page: str, name: str, header: Sequence[str], rows: Iterable[Sequence[object]]
) -> None:
    """Replace what stands between <!-- name --> and <!-- end --> on a page."""
    lines = [header, ["---"] * len(header), *rows]
    table = "".join(f"| {' | '.join(map(str, line))} |\n" for line in lines)
    path = DOCS / page
    pattern = re.compile(rf"(<!-- {name} -->\n).*?(<!-- end -->)", re.DOTALL)
    text, count = pattern.subn(
        lambda match: f"{match[1]}\n{table}\n{match[2]}", path.read_text("utf-8")
    )
    if count != 1:
        raise LookupError(f"{page} has no place for the table {name}")
    path.write_text(text, "utf-8")
    print(table, flush=True)
