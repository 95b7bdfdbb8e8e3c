"""The golden sets that come with the package, and golden files in general."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any

from .._errors import InputError
from .._files.guard import claim
from .._files.problem_file import read_document
from .._files.writing import render, write_atomically
from .._options import public
from .._problem.exact import suggestion
from .._problem.problem import as_problem
from .._sweeps.progress import in_turn
from .._sweeps.runner import Runner
from .sets import GoldenSet, golden, input_hash, read_name

DATA = Path(__file__).with_name("data")
SCHEMA = Path(__file__).with_name("golden.schema.json")


def golden_names() -> list[str]:
    """The names of the built-in golden sets, the tiny tier first."""
    return sorted(
        (path.stem for path in DATA.glob("*.json")), key=lambda x: (not x.startswith("tiny"), x)
    )


@public()
def load_golden(
    name: str | Path,
) -> GoldenSet:
    """A golden set, after checking the hash of its inputs.

    Args:
        name: That of a built-in set, or the JSON file of any other.
    """
    path = DATA / f"{name}.json" if str(name) in golden_names() else Path(name)
    if not path.is_file():
        raise InputError(
            f"golden: {name} is no file or built-in set; {suggestion(str(name), golden_names())}"
        )
    document = read_document(path)
    if document.get("kind") != "golden" or not {"points", "matrices"} & set(document):
        raise InputError(f"golden: {name} is not a golden set; give the JSON file of one")
    try:
        result = GoldenSet(as_problem(document["problem"]), document)
        result.table()
        read_name(result.name)
        if stray := {field.name for field in fields(Runner)} & set(result.request()):
            raise KeyError(stray.pop())
        intact = document["input_hash"] == input_hash(document["problem"], document["request"])
    except (KeyError, TypeError, IndexError, AttributeError) as error:
        raise InputError(
            f"golden: {name} is damaged (at {error}); restore or regenerate it"
        ) from None
    if not intact:
        raise InputError(
            f"golden: the inputs of {name} no longer match its input_hash; regenerate it"
        )
    return result


def make_folder(folder: str | Path, sets: Sequence[GoldenSet]) -> Path:
    for name in (SCHEMA.name, *(f"{x.name}.{suffix}" for x in sets for suffix in ("json", "csv"))):
        claim(Path(folder, name), "output")
    try:
        Path(folder).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"folder: cannot make {folder}: {error.strerror}") from None
    return Path(folder)


def write_set(values: GoldenSet, folder: Path) -> None:
    """As JSON and as CSV."""
    for suffix in ("json", "csv"):
        write_atomically(folder / f"{values.name}.{suffix}", render(values, suffix))


def regenerate(folder: str | Path, names: Sequence[str], **options: Any) -> Iterator[str]:
    """Compute sets afresh from their own problems and requests; yield each name once written."""
    sets = list(map(load_golden, names or golden_names()))
    target = make_folder(folder, sets)
    for i, old in enumerate(sets):
        own = dict[str, Any](progress=in_turn(options.get("progress"), i, len(sets)))
        write_set(golden(old.problem, **old.request(), **options | own), target)
        yield old.name


@public()
def export_golden(
    folder: str | Path,
    names: str | Iterable[str] | None = None,
) -> list[Path]:
    """Copy built-in golden sets as JSON and CSV, with the JSON Schema.

    Args:
        folder: Where to write them. It is made if need be.
        names: Of the sets. By default all.

    Returns:
        The JSON files.
    """
    sets = [
        load_golden(name)
        for name in ([names] if isinstance(names, str) else names) or golden_names()
    ]
    target = make_folder(folder, sets)
    for values in sets:
        write_set(values, target)
    write_atomically(target / SCHEMA.name, SCHEMA.read_bytes())
    return [target / f"{values.name}.json" for values in sets]
