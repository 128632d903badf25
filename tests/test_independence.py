"""The checker and the second check import none of the code whose work they check."""

import ast
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
DATA = ("epilib.analysis.certificate", "epilib.analysis.global_certificate")
#: What each part may import besides the standard library. The deadline only says when to stop.
ALLOWED = {
    "epilib.analysis.proof_checker": (
        *DATA,
        *("flint", "sympy", "epilib.errors", "epilib.analysis.deadline", "epilib.model.model.Model"),
    ),
    "epilib.analysis.certificate": ("sympy", "epilib.shown"),
    "epilib.analysis.global_certificate": ("sympy", "epilib.shown", *DATA),
    "epilib.analysis.deadline": ("epilib.errors",),
    "epilib.audit.second_check": (
        *("flint", "sympy", "numpy", "scipy", "epilib.analysis.proof_checker.verify"),
        *("epilib.model.model.Model", "epilib.audit.verdict.Verdict", "epilib.audit.verdict.Split"),
    ),
}


def imports(part):
    place = ROOT.joinpath(*part.split("."))
    for path in place.glob("*.py") if place.is_dir() else [place.with_suffix(".py")]:
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("part", ALLOWED)
def test_it_imports_only_what_it_may(part):
    standard = set(sys.stdlib_module_names) - {"importlib"}
    allowed = tuple(f"{name}." for name in (part, *ALLOWED[part], *standard))
    found = set(imports(part))
    assert found and sorted(name for name in found if not f"{name}.".startswith(allowed)) == []
