"""Imports run one way, and the paths that users were given keep importing."""

import ast
import importlib
import re
from functools import cache
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
MODULES = sorted((ROOT / "epilib").rglob("*.py"))

#: In each package, a part imports only from itself and the parts before it.
ORDER = {
    "epilib": "errors shown files pairs model analysis audit display course api cli __main__",
    "epilib.model": "by_name source notation scope values model readers writers",
    "epilib.analysis": """deadline algebra formulas inequalities structure routh simulation solvers
        points next_generation setting witness certificate global_certificate proof_checker
        equilibria endemic global_stability stability equilibrium_count bifurcation""",
    "epilib.display": "maths document writers drawing results sliders",
    "epilib.cli": "command supervisor output notebook commands",
}

RELEASED = """
    analysis.equilibria.Equilibrium analysis.points.Points analysis.points.Point
    analysis.next_generation.NextGeneration analysis.next_generation.Threshold analysis.routh.RouthTable
    analysis.stability.Stability analysis.certificate.Certificate analysis.witness.Witness
    analysis.simulation.Run audit.verdict.Audit audit.verdict.Verdict display.finding_link
""".split()  # noqa: SIM905


def dotted(path):
    return ".".join(path.relative_to(ROOT).with_suffix("").parts)


@cache
def import_statements(path):
    nodes = ast.walk(ast.parse(path.read_text(encoding="utf-8")))
    return [node for node in nodes if isinstance(node, ast.Import | ast.ImportFrom)]


def imported(path):
    for node in import_statements(path):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        else:
            assert not node.level, f"{dotted(path)} has a relative import"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def part_of(package, name):
    return name.removeprefix(f"{package}.").split(".")[0] if name.startswith(f"{package}.") else None


@pytest.mark.parametrize("package", ORDER)
def test_imports_run_one_way(package):
    order, upwards = ORDER[package].split(), []
    for path in MODULES:
        own = part_of(package, dotted(path))
        if own in (None, "__init__"):
            continue
        assert own in order, f"give {package}.{own} a place in the order"
        later = order[order.index(own) + 1 :]
        upwards += [(dotted(path), name) for name in imported(path) if part_of(package, name) in later]
    assert upwards == []


@pytest.mark.parametrize("folder", sorted({path.parent for path in MODULES}), ids=dotted)
def test_a_package_says_its_job_and_stays_small(folder):
    assert ast.get_docstring(ast.parse((folder / "__init__.py").read_text(encoding="utf-8")))
    assert len([path for path in folder.glob("*.py") if path.stem != "__init__"]) <= 15


def test_released_paths_and_those_on_the_api_page_import():
    page = (ROOT / "book/manual/api.md").read_text(encoding="utf-8")
    for path in {*(f"epilib.{name}" for name in RELEASED), *re.findall(r"auto\w+:: ([\w.]+)", page)}:
        module, _, name = path.rpartition(".")
        assert getattr(importlib.import_module(module), name).__name__ == name
    assert importlib.import_module("epilib.course.marking").__doc__
