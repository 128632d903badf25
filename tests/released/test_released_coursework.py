"""The folder `course` was written by the first release. Its worksheet is still marked as it was then."""

import json
import shutil
from pathlib import Path

import pytest

import epilib

SHEET = "sheet-006"


@pytest.fixture
def course(tmp_path):
    return shutil.copytree(Path(__file__).with_name("course"), tmp_path / "course")


def code(notebook):
    return [cell for cell in json.loads(notebook.read_bytes())["cells"] if cell["cell_type"] == "code"]


def marks(course, notebook, monkeypatch):
    """Run a submission, and then the hidden tests of the teacher's source, where nbgrader would."""
    folder = course / "teacher/autograded" / SHEET / "referee"
    folder.mkdir(parents=True, exist_ok=True)
    monkeypatch.chdir(folder)
    names = {}
    for cell in code(notebook):
        exec(cell["source"], names)
    found = []
    for cell in code(course / "teacher/source/referee/referee.ipynb"):
        if "HIDDEN TESTS" in cell["source"]:
            *setup, call, _ = cell["source"].splitlines()
            exec("\n".join(setup), names)
            found.append(eval(call, names))
    return found


def test_the_key_gets_full_marks_and_the_blank_sheet_none(course, monkeypatch):
    assert marks(course, course / f"teacher/key/{SHEET}.ipynb", monkeypatch) == [6, 4]
    assert marks(course, course / f"students/{SHEET}/referee/referee.ipynb", monkeypatch) == [0, 0]


def test_the_audit_still_agrees_with_the_key(course):
    audit = epilib.check(epilib.load(course / f"teacher/key/{SHEET}.yml"))
    key = json.loads((course / f"teacher/key/{SHEET}.json").read_bytes())
    for number, statement in key["statements"].items():
        verdicts = {found.verdict for found in audit if found.claim.where == f"Statement {number}"}
        assert verdicts == {"holds"} if statement["true"] else "fails" in verdicts
