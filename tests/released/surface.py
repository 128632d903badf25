"""What a program sees of epilib. Run with the release on the path, it prints `surface.json`."""

import dataclasses
import importlib
import inspect
import io
import json
import re
from contextlib import redirect_stdout, suppress
from operator import attrgetter
from pathlib import Path

import epilib
from epilib.cli import main

MODEL = Path(__file__).with_name("sirs.yml")
COMMANDS = {"analyze": str(MODEL), "check": str(MODEL), "routh": "x^3 + 2*x^2 + x + 2"}
CLASSES = """
    Model analysis.equilibria.Equilibrium analysis.points.Points analysis.points.Point
    analysis.next_generation.NextGeneration analysis.next_generation.Threshold analysis.routh.RouthTable
    analysis.stability.Stability analysis.certificate.Certificate analysis.witness.Witness
    analysis.simulation.Run audit.verdict.Audit audit.verdict.Verdict
"""
FUNCTIONS = """
    display.finding_link course.marking.proofread course.marking.verdict_marks course.marking.correction_marks
    Model.symbols Model.formula Model.condition Model.with_values Model.write_out
"""


def named(path):
    first, *_ = path.split(".")
    if first in epilib.__all__:
        return attrgetter(path)(epilib)
    module, _, name = path.rpartition(".")
    return getattr(importlib.import_module(f"epilib.{module}"), name)


def arguments(path):
    """Each as it is declared, with its default and without its type."""
    signature = inspect.signature(named(path))
    bare = [p.replace(annotation=p.empty) for p in signature.parameters.values()]
    return str(inspect.Signature(bare))[1:-1]


def members(path):
    fields = [field.name for field in dataclasses.fields(named(path))]
    return sorted(name for name in {*fields, *dir(named(path))} if not name.startswith("_"))


def printed(*words):
    with redirect_stdout(io.StringIO()) as text, suppress(SystemExit):
        main(list(words))
    return text.getvalue()


def flags(command):
    return sorted(set(re.findall(r"(?<![\w-])--?[a-z]+", printed(command, "--help"))))


def typed_keys(value, path=""):
    found = {f"{path}:{type(value).__name__}"}
    if isinstance(value, dict):
        for key, item in value.items():
            found |= typed_keys(item, f"{path}.{key}")
    elif isinstance(value, list):
        for item in value:
            found |= typed_keys(item, f"{path}[]")
    return found


def json_keys(command):
    return sorted(typed_keys(json.loads(printed(command, COMMANDS[command], "--json"))))


if __name__ == "__main__":
    functions = [name for name in epilib.__all__ if inspect.isfunction(named(name))]
    commands = [*COMMANDS, "simulate", "report", "new", "coursework"]
    record = {
        "names": " ".join(epilib.__all__),
        "arguments": {path: arguments(path) for path in functions + FUNCTIONS.split()},
        "members": {path: " ".join(members(path)) for path in CLASSES.split()},
        "flags": {command: " ".join(flags(command)) for command in commands},
        "json": {command: " ".join(json_keys(command)) for command in COMMANDS},
    }
    print(json.dumps(record, indent=1))
