"""Where a drawing goes: into a figure of its own, or into the caller's axes."""

import io
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

_GIVEN: ContextVar[Sequence[Axes]] = ContextVar("axes", default=())


class Picture(Figure):
    """A figure that a notebook shows, even if pyplot was never imported."""

    def _repr_png_(self) -> bytes:
        stream = io.BytesIO()
        self.savefig(stream, format="png")
        return stream.getvalue()


class _Offcut(Figure):
    """Takes the panels for which the caller gave no axes, and hands the rest to the first given."""

    def __init__(self, first: Axes) -> None:
        super().__init__()
        self._first = first

    def suptitle(self, t: str, **style: Any) -> Any:
        style.update(fontsize=9, wrap=True)
        return self._first.set_title(t, **style)

    def legend(self, *entries: Any, **style: Any) -> Any:
        return self._first.legend(*entries, **style | {"loc": "best", "fontsize": 8})

    def colorbar(self, mappable: Any, *places: Any, **style: Any) -> Any:
        style.update(ax=self._first)
        return self._first.figure.colorbar(mappable, **style)


@contextmanager
def drawing_into(axes: Sequence[Axes]) -> Iterator[None]:
    """Inside, `canvas` gives these axes in place of its first ones."""
    token = _GIVEN.set(axes)
    try:
        yield
    finally:
        _GIVEN.reset(token)


def canvas(rows: int, columns: int, size: tuple[float, float]) -> tuple[Figure, list[Axes]]:
    given = list(_GIVEN.get())[: rows * columns]
    figure = _Offcut(given[0]) if given else Picture(figsize=size, layout="constrained")
    return figure, given + list(figure.subplots(rows, columns, squeeze=False).flat)[len(given) :]
