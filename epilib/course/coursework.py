"""The coursework folder: `students` to hand out, and `teacher`, which is an nbgrader course."""

from __future__ import annotations

import csv
import io
import re
import secrets
from collections.abc import Mapping, Sequence
from pathlib import Path

from epilib.course import sheets
from epilib.course.chapters import worksheet_and_key
from epilib.course.class_list import Student
from epilib.course.manuscript import manuscript
from epilib.course.marking import SPARE
from epilib.errors import ModelError
from epilib.files import write_files

Files = dict[Path, str]
STUDENTS, TEACHER = Path("students"), Path("teacher")
SEED, CLASS = TEACHER / "seed.txt", TEACHER / "class.csv"
CONFIG = TEACHER / "nbgrader_config.py"
_SETTINGS = """\
c = get_config()  # noqa: F821
c.CourseDirectory.course_id = "epilib"
# With nbgrader's own limit of 30 s a cell, a slow machine could cost a student marks.
c.Execute.timeout = 300
c.Execute.iopub_timeout = 60
"""
_REFEREE = Path("referee", "referee.ipynb")


def chosen_seed(folder: Path, given: str | None) -> str:
    """The given seed, or else the folder's own, or else a new one that nobody can guess."""
    if given is None:
        given = _own_seed(folder) or secrets.token_hex(12)
    if not given.strip() or not given.isprintable():
        raise ModelError("the seed must be one line of text, and not empty")
    return given.strip()


def course_files(seed: str, students: Sequence[Student]) -> Files:
    """What nbgrader and the teacher need once for the whole class."""
    spare = Student(SPARE, "")
    paper = manuscript(seed, spare.id)
    table = io.StringIO()
    # A spreadsheet would run a name that starts like a formula, and needs the mark to read UTF-8.
    rows = [(s.id, re.sub(r"^(?=[=+@-])", "'", s.name)) for s in students]
    csv.writer(table, quoting=csv.QUOTE_ALL).writerows([("id", "name"), *rows])
    return {
        SEED: f"{seed}\n",
        CLASS: f"\ufeff{table.getvalue()}",
        TEACHER / "source" / _REFEREE: sheets.source(paper, spare),
        TEACHER / "key" / f"{SPARE}.json": sheets.key_record(paper),
    }


def student_files(seed: str, student: Student) -> Files:
    paper = manuscript(seed, student.id.lower())
    return {
        STUDENTS / student.id / _REFEREE: sheets.worksheet(paper, student),
        TEACHER / "key" / f"{student.id}.ipynb": sheets.key_notebook(paper, student),
        TEACHER / "key" / f"{student.id}.json": sheets.key_record(paper),
        TEACHER / "key" / f"{student.id}.yml": paper.file,
    }


def chapter_files(paths: Sequence[Path], notes: list[str]) -> list[Files]:
    """The files of each chapter that has exercises. The others are named in `notes`."""
    found: list[Files] = []
    taken = {_REFEREE.stem}
    for path in dict.fromkeys(paths):
        if (texts := worksheet_and_key(path)) is None:
            notes.append(f"{path} has no exercises, and is left out.")
            continue
        if path.stem.lower() in taken or not re.fullmatch(r"\w[\w .-]*", path.stem):
            raise ModelError(f"{path} cannot give its name to an assignment; rename it")
        taken.add(path.stem.lower())
        name = f"{path.stem}.ipynb"
        sheet, key = texts
        places = (STUDENTS / "_chapters" / path.stem / name, TEACHER / "source" / path.stem / name)
        found.append({**dict.fromkeys(places, sheet), TEACHER / "key" / "_chapters" / name: key})
    if paths and not found:
        raise ModelError("none of the notebooks has an exercise with the heading `#### Solution`")
    return found


def write_coursework(folder: Path, files: Mapping[Path, str], overwrite: bool, inputs: Sequence[Path]) -> int:
    """Write the files that are new or have changed, and return how many of `files` they are."""
    changed = {}
    # Once they are there, the settings are the teacher's own.
    if _present(folder / CONFIG) is None:
        changed[folder / CONFIG] = _SETTINGS.encode()
    kept = set() if overwrite else _handed_out(folder, files)
    for name, text in files.items():
        path, content = folder / name, text.encode()
        if name in kept or (old := _present(path)) == content:
            continue
        grown = name == CLASS and old is not None and set(old.splitlines()) <= set(content.splitlines())
        if old is not None and not (overwrite or grown):
            raise ModelError(
                f"{path} exists and would change: choose another folder, or replace it with --force"
            )
        changed[path] = content
    try:
        for path in changed:
            path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise ModelError(f"cannot make the folder {error.filename}: {error.strerror}") from None
    write_files(changed, overwrite=True, inputs=inputs)
    return sum(folder / name in changed for name in files)


def _handed_out(folder: Path, files: Mapping[Path, str]) -> set[Path]:
    """The files of each manuscript that the folder has whole, and from the same seed.

    Another version of epilib may word a manuscript otherwise, and a sheet must keep its own key.
    """
    if SEED not in files or files[SEED].strip() != _own_seed(folder):
        return set()
    found: set[Path] = set()
    for key in (name for name in files if name.parent == TEACHER / "key" and name.suffix == ".json"):
        if key.stem == SPARE:
            paths = [key, TEACHER / "source" / _REFEREE]
        else:
            paths = [key, key.with_suffix(".ipynb"), key.with_suffix(".yml"), STUDENTS / key.stem / _REFEREE]
        if all((folder / path).is_file() for path in paths):
            found.update(paths)
    return found


def _own_seed(folder: Path) -> str:
    return (_present(folder / SEED) or b"").decode(errors="replace").strip()


def _present(path: Path) -> bytes | None:
    try:
        return path.read_bytes()
    except FileNotFoundError:
        return None
    except OSError as error:
        raise ModelError(f"cannot use {path}: {error.strerror}") from None
