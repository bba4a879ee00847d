"""Every command, flag and public name of release 2ca7dac still works as it was called then."""

import click
import pydantic
import pytest
from helpers import SAMPLES
from helpers.surface import breaches, command_facts, name_facts, surface


def test_nothing_released_is_removed_or_changed():
    released = set((SAMPLES / "release_2ca7dac/surface.txt").read_text().splitlines())
    assert len(released) > 500
    assert breaches(released, surface()) == []


def is_compatible(facts, old, new):
    return not breaches(set(facts("f", old)), set(facts("f", new)))


@pytest.mark.parametrize(
    ("new", "is_allowed"),
    [
        (lambda a, b=1, more=0, *, c=2, d=3: None, True),
        (lambda a=0, b=1, *, c=2: None, True),
        (lambda a, b=1: None, False),
        (lambda a, b=5, *, c=2: None, False),
        (lambda a, *, b=1, c=2: None, False),
        (lambda a, more=0, b=1, *, c=2: None, False),
        (lambda renamed, b=1, *, c=2: None, False),
        (lambda a, b=1, *, c=2, d: None, False),
    ],
)
def test_a_function_may_only_gain_optional_parameters(new, is_allowed):
    assert is_compatible(name_facts, lambda a, b=1, *, c=2: None, new) == is_allowed


def command(*more, names=("-m", "--method"), choices="ab", default="a"):
    option = click.Option(names, type=click.Choice(choices), default=default)
    return click.Command("f", params=[option, *more])


@pytest.mark.parametrize(
    ("new", "is_allowed"),
    [
        (command(click.Option(["--more"]), choices="abc"), True),
        (command(names=["--method"]), False),
        (command(choices="a"), False),
        (command(default="b"), False),
        (command(click.Argument(["more"])), False),
    ],
)
def test_a_command_may_only_gain_flags_and_choices(new, is_allowed):
    assert is_compatible(command_facts, command(), new) == is_allowed


@pytest.mark.parametrize(
    ("fields", "is_allowed"),
    [
        ({"kg": (float, 0), "more": (int, 1)}, True),
        ({"kg": (float, 0), "more": (int, ...)}, False),
        ({"kg": (float, 1)}, False),
        ({"kg": (int, 0)}, False),
        ({}, False),
    ],
)
def test_a_record_may_only_gain_optional_fields(fields, is_allowed):
    old, new = (pydantic.create_model("R", **each) for each in ({"kg": (float, 0)}, fields))
    assert is_compatible(name_facts, old, new) == is_allowed
