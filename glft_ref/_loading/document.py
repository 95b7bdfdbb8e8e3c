"""A result's JSON file, and the parts that the files of all kinds are made of."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

from .._numerics.printed import PrintedValue
from .._numerics.value import Value
from .._problem.exact import exact, flag, interval, whole
from .._problem.problem import Problem
from .._roots.places import GEOMETRY_KEYS
from .._roots.results import QUANTITIES, Root
from .._roots.settings import MAX_DIGITS, Settings, read_settings

_SETTINGS = {"omega", *GEOMETRY_KEYS, *Settings((Fraction(0), Fraction(0))).to_dict()}


@dataclass(frozen=True)
class Document:
    """`content` is the whole file, and `problem` the one that it holds."""

    content: dict[str, Any]
    problem: Problem

    def __getitem__(self, key: str) -> Any:
        return self.content[key]

    def get(self, key: str, default: Any = None) -> Any:
        """An optional key, which older files lack."""
        return self.content.get(key, default)

    @property
    def request(self) -> dict[str, Any]:
        return dict(self["request"])

    @cached_property
    def options(self) -> dict[str, Any]:
        """The part of the request that makes the settings."""
        keys = _SETTINGS | ({"state"} if self["kind"] in ("roots", "curves") else set())
        return {key: x for key, x in self.request.items() if key in keys}

    @cached_property
    def settings(self) -> Settings:
        return read_settings(self.problem, **self.options)

    @cached_property
    def digits(self) -> int:
        return whole(self.request["digits"], "digits", 1, MAX_DIGITS)

    @property
    def R(self) -> Fraction:
        return exact(self.request["R"], "R")

    @property
    def range(self) -> tuple[Fraction, Fraction]:
        return interval(self.request["R"], "R")

    def value(self, text: str) -> Value:
        return PrintedValue.read(text, self.digits)

    def optional(self, text: str | None) -> Value | None:
        return None if text is None or text == "" else self.value(text)

    def root(self, row: dict[str, Any], negative_norm: bool | None = None) -> Root:
        nu, energy, shift = (self.value(row[name]) for name in QUANTITIES)
        count = whole(row["multiplicity"], "multiplicity", 1, 10**9)
        return Root(
            nu, energy, shift, count, flag(row["unperturbed"], "unperturbed"), negative_norm
        )
