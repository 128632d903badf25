"""The command, the files that it writes, and their marking by nbgrader itself."""

import csv
import json
import os
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

from epilib import ModelError, parse
from epilib.cli import main
from epilib.course import marking
from epilib.course.cells import code_cell, notebook_text, text_cell
from epilib.course.coursework import CLASS as CLASS_FILE
from epilib.course.coursework import chapter_files, chosen_seed, write_coursework

SEED = "a seed for the tests"
HOSTILE = '=<script>x</script> $y$ ""); import os'
CLASS = f'id;name\nright;Siti\nwrong;José\nblank;"{HOSTILE}"\nsuspicious;王伟\n'
CHAPTER = [
    text_cell("# Title\n\nSee [that chapter](other.ipynb#Part)."),
    text_cell("### Exercise 1: add"),
    text_cell("#### Solution", **{"jp-MarkdownHeadingCollapsed": True}),
    text_cell("##### Secret\n\n```\n# secret\n```"),
    code_cell("# secret\n1 + 1"),
    text_cell("The last secret.\n\n## Sources"),
]


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    folder = tmp_path_factory.mktemp("course")
    (folder / "class.csv").write_text(CLASS, encoding="utf-8-sig")
    (folder / "sums.ipynb").write_text(notebook_text(CHAPTER), encoding="utf-8")
    inputs = ["--class", str(folder / "class.csv"), "--chapters", str(folder / "sums.ipynb")]
    assert main(["coursework", str(folder), "--seed", SEED, *inputs]) == 0
    return folder


def sheet(course, student):
    return course / "students" / student / "referee" / "referee.ipynb"


def cells(path):
    return json.loads(path.read_bytes())["cells"]


def key(course, student):
    """The right verdicts and corrections."""
    statements = json.loads((course / "teacher" / "key" / f"{student}.json").read_bytes())["statements"]
    return (
        {int(n): s["true"] for n, s in statements.items()},
        {int(n): str(s["expected"]) for n, s in statements.items() if not s["true"]},
    )


def test_the_manuscripts_differ_and_hold_neither_key_nor_seed(course):
    sheets = [cells(path) for path in (course / "students").glob("*/referee/*.ipynb")]
    assert len({json.dumps(found[1:7]) for found in sheets}) == 4
    for found in sheets:
        text = "\n".join(cell["source"] for cell in found)
        assert not any(
            secret in text for secret in (SEED, "HIDDEN", "SOLUTION", ": True", ": False", "claims")
        )
    assert {path.suffix for path in (course / "students").rglob("*.*")} == {".ipynb"}


def test_a_name_stays_text(course):
    title, *rest = cells(sheet(course, "blank"))
    assert (
        "import os" in title["source"] and "<script>" not in title["source"] and "$y$" not in title["source"]
    )
    assert "import os" not in json.dumps(rest)
    with (course / "teacher" / "class.csv").open(encoding="utf-8-sig") as file:
        assert dict(csv.reader(file))["blank"].startswith("'=")


def test_a_sheet_is_the_same_in_another_list_and_process(course, tmp_path):
    (tmp_path / "list.txt").write_text("id,name\nwrong,José\n", encoding="utf-8")
    command = [sys.executable, "-m", "epilib", "coursework", ".", "--class", "list.txt", "--seed", SEED]
    subprocess.run(command, cwd=tmp_path, env={**os.environ, "PYTHONHASHSEED": "7"}, check=True)
    assert sheet(tmp_path, "wrong").read_bytes() == sheet(course, "wrong").read_bytes()


def test_without_a_seed_a_folder_keeps_its_own_and_a_new_folder_gets_a_new_one(course, tmp_path):
    assert chosen_seed(course, None) == SEED
    assert chosen_seed(tmp_path, None) != chosen_seed(tmp_path, None)


def test_a_rerun_may_add_students_and_change_nothing_else(tmp_path):
    old = Path("students/a/sheet")
    assert write_coursework(tmp_path, {old: "1", CLASS_FILE: "a\n"}, False, []) == 2
    assert write_coursework(tmp_path, {old: "1", CLASS_FILE: "b\na\n", Path("b"): ""}, False, []) == 2
    for changed in ({old: "2"}, {CLASS_FILE: "a\n"}):
        with pytest.raises(ModelError, match="--force"):
            write_coursework(tmp_path, {Path("c"): "", **changed}, False, [])
    assert (tmp_path / old).read_text() == "1" and not (tmp_path / "c").exists()
    assert write_coursework(tmp_path, {old: "2"}, True, []) == 1


def test_a_chapter_loses_its_solutions_and_its_key_keeps_them(course):
    text = "\n".join(cell["source"] for cell in cells(course / "students/_chapters/sums/sums.ipynb"))
    assert "secret" not in text.lower() and "other.ipynb" not in text
    assert "Exercise 1" in text and "YOUR ANSWER HERE" in text and "## Sources" in text
    assert len(cells(course / "teacher/key/_chapters/sums.ipynb")) == len(CHAPTER)


def test_a_notebook_without_exercises_is_left_out(course, tmp_path):
    plain, notes = tmp_path / "plain.ipynb", []
    plain.write_text(notebook_text(CHAPTER[:1]), encoding="utf-8")
    assert len(chapter_files([plain, course / "sums.ipynb"], notes)) == 1 and "plain" in notes[0]
    for path, words in ((plain, "none of the notebooks"), (course / "class.csv", "not a notebook")):
        with pytest.raises(ModelError, match=words):
            chapter_files([path], [])


def test_another_students_sheet_is_not_marked(course, monkeypatch):
    verdicts, _ = key(course, "right")
    for student in ("wrong", "not-in-the-list"):
        (course / "teacher" / "elsewhere" / student / "referee").mkdir(parents=True)
    monkeypatch.chdir(course / "teacher/elsewhere/wrong/referee")
    with pytest.raises(ModelError, match="was given 'wrong'"):
        marking.verdict_marks(verdicts, "right")
    monkeypatch.chdir(course / "teacher/elsewhere/not-in-the-list/referee")
    assert marking.verdict_marks(verdicts, "right") == marking.VERDICT_POINTS
    assert marking.verdict_marks(dict.fromkeys(verdicts, True), "right") == 0


def test_the_proofreader_finds_slips_without_a_key(capsys):
    model = parse("dS/dt = a - b*S")
    marking.proofread({1: False, 2: False, 3: None, 4: False}, {1: "a/(b", 4: "R0 > 1"}, model, "R0", 4)
    said = capsys.readouterr().out
    assert "Correction 1" in said and "Statement 2" in said and "Statement 3" in said and "4" not in said


@pytest.mark.filterwarnings("ignore:Object of type .* not in session")
def test_nbgrader_marks_the_whole_class_as_one_assignment(course, tmp_path, monkeypatch):
    pytest.importorskip("nbgrader")
    from nbgrader.apps import NbGraderAPI
    from nbgrader.coursedir import CourseDirectory
    from traitlets.config.loader import PyFileConfigLoader

    # nbgrader runs `alembic`, which is on the path only in an activated environment.
    monkeypatch.setenv("PATH", sysconfig.get_path("scripts"), prepend=os.pathsep)
    teacher = shutil.copytree(course / "teacher", tmp_path / "teacher")
    answers = {student: key(course, student) for student in ("right", "wrong", "suspicious")}
    verdicts, corrections = answers["wrong"]
    missed, garbled, *_ = corrections
    verdicts[missed], corrections[garbled] = True, "12345"
    answers["suspicious"] = (dict.fromkeys(answers["suspicious"][0], False), answers["suspicious"][1])
    for student in ("blank", *answers):
        found = cells(sheet(course, student))
        for name, answer in zip(("verdicts", "corrections"), answers.get(student, ()), strict=False):
            (cell,) = (c for c in found if c["metadata"].get("nbgrader", {}).get("grade_id") == name)
            cell["source"] = f"{name} = {answer!r}"
        path = teacher / "submitted" / student / "referee" / "referee.ipynb"
        path.parent.mkdir(parents=True)
        path.write_text(notebook_text(found), encoding="utf-8")
    monkeypatch.chdir(teacher)
    config = PyFileConfigLoader("nbgrader_config.py", str(teacher)).load_config()
    grader = NbGraderAPI(CourseDirectory(root=str(teacher), config=config), config=config)
    assert grader.generate_assignment("referee")["success"]
    for student in ("blank", *answers):
        assert grader.autograde("referee", student)["success"]
    with grader.gradebook as book:
        marks = {s.student_id: s.score for s in book.find_assignment("referee").submissions}
    n = len(corrections)
    expected = {"right": 10, "wrong": 6 * (n - 1) / n + 4 * (n - 2) / n, "blank": 0, "suspicious": 0}
    assert marks == pytest.approx(expected, abs=0.02)


def test_a_manuscript_is_kept_only_whole_and_from_the_same_seed(tmp_path):
    seed, worksheet = Path("teacher/seed.txt"), Path("students/a.b/referee/referee.ipynb")
    paths = [worksheet, *(Path(f"teacher/key/a.b.{suffix}") for suffix in ("json", "ipynb", "yml"))]
    write_coursework(tmp_path, {seed: "one\n", **dict.fromkeys(paths, "old")}, False, [])
    reworded = {seed: "one\n", **dict.fromkeys(paths, "new")}
    assert write_coursework(tmp_path, reworded, False, []) == 0
    with pytest.raises(ModelError, match="--force"):
        write_coursework(tmp_path, {**reworded, seed: "two\n"}, False, [])
    assert write_coursework(tmp_path, reworded, True, []) == 4
    # A lost worksheet is not written anew beside a key that is another's.
    (tmp_path / worksheet).unlink()
    with pytest.raises(ModelError, match="--force"):
        write_coursework(tmp_path, {seed: "one\n", **dict.fromkeys(paths, "newer")}, False, [])
