"""Every option is a named, typed and documented argument, and released calls keep working."""

import inspect
import re
import subprocess
import sys
import typing

import click
import pytest

import glft_ref as glft
from glft_ref._cli.main import glft as command_line
from glft_ref._result import KINDS

FUNCTIONS = [x for name in glft.__all__ if inspect.isfunction(x := getattr(glft, name))]
WITH_OPTIONS = [x for x in FUNCTIONS if x not in (glft.rerun, glft.golden_names)]


@pytest.mark.parametrize("function", WITH_OPTIONS, ids=lambda x: x.__name__)
def test_each_argument_is_named_typed_and_described(function):
    parameters = inspect.signature(function).parameters
    section = re.search(r"\nArgs:\n((?:    .*\n?)+)", function.__doc__)[1]
    assert re.findall(r"(?m)^    (\w+): \S", section) == list(parameters)
    for x in parameters.values():
        assert x.kind in (x.POSITIONAL_OR_KEYWORD, x.KEYWORD_ONLY), x
        assert x.annotation not in (x.empty, typing.Any), x
        assert typing.Any not in typing.get_args(x.annotation), x
    if "jobs" in parameters:
        assert {"executor", "progress", "checkpoint"} <= set(parameters)


@pytest.mark.parametrize("function", WITH_OPTIONS, ids=lambda x: x.__name__)
def test_an_unknown_keyword_is_an_input_error_and_a_type_error(function):
    with pytest.raises(glft.InputError, match=r"^bogus: unknown option") as caught:
        function(bogus=1)
    assert isinstance(caught.value, TypeError)


def test_a_misspelt_keyword_gets_a_hint():
    with pytest.raises(glft.InputError, match="did you mean 'digits'"):
        glft.wells("rb", "100:130", n=10, digit=8)


def test_options_that_the_release_accepted():
    place = {"R": 100, "n": 10}
    idle = {"digits": 30, "method": "green", "max_bits": 999, "closed_channels": None}
    assert str(glft.first_order("rb", **place, **idle)) == str(glft.first_order("rb", **place))
    assert "digits" not in inspect.signature(glft.first_order).parameters
    with pytest.raises(glft.InputError, match="needs the exact limit"):
        glft.states("rb", **place, l_max=20)


@pytest.mark.parametrize("kind", [x for x in KINDS if x != "golden"])
def test_the_result_class_is_exported(kind):
    result = inspect.signature(getattr(glft, kind)).return_annotation
    assert getattr(glft, result.__name__) is result
    assert result.__name__ in glft.__all__
    for row in (x for base in result.__dict__.get("__orig_bases__", ()) for x in base.__args__):
        assert (typing.get_args(row) or [row])[0].__name__ in glft.__all__


def test_help_lists_each_command_once_under_a_task(glft_command):
    text = glft_command("--help").stdout
    tasks = text[text.index("Find roots:") :]
    assert sorted(re.findall(r"(?m)^  (\S+)", tasks)) == sorted(command_line.commands)
    assert re.search(r"Vibrations:\n  levels .*\n(   .*\n)?  fit ", tasks)
    assert command_line.list_commands(click.Context(command_line))[0] == "roots"


def test_help_imports_nothing_heavy():
    code = (
        "import sys; from glft_ref._cli.main import glft; glft(['--help'], standalone_mode=False); "
        "sys.exit(bool({'rich', 'numpy', 'flint', 'pydantic', 'matplotlib'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True).returncode == 0
