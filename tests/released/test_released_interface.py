"""A program written against the first release finds what `surface.json` recorded of it."""

import json
from pathlib import Path

import pytest
import surface

import epilib

RELEASED = json.loads(Path(__file__).with_name("surface.json").read_bytes())


def test_every_public_name_remains():
    assert set(RELEASED["names"].split()) <= set(epilib.__all__)


@pytest.mark.parametrize("path", RELEASED["arguments"])
def test_a_function_gains_only_optional_arguments_after_its_positional_ones(path):
    then, now = RELEASED["arguments"][path].split(", "), surface.arguments(path).split(", ")
    assert [word for word in now if word in then] == then
    assert all("=" in word or word.startswith("*") for word in now if word not in then)
    positional = next((k for k, word in enumerate(then) if word.startswith("*")), len(then))
    assert now[:positional] == then[:positional]


@pytest.mark.parametrize("path", RELEASED["members"])
def test_a_class_keeps_its_fields_and_methods(path):
    assert set(RELEASED["members"][path].split()) <= set(surface.members(path))


@pytest.mark.parametrize("command", RELEASED["flags"])
def test_a_command_keeps_its_flags(command):
    assert set(RELEASED["flags"][command].split()) <= set(surface.flags(command))


@pytest.mark.parametrize("command", RELEASED["json"])
def test_json_keeps_its_keys_and_their_types(command):
    assert set(RELEASED["json"][command].split()) - set(surface.json_keys(command)) == set()
