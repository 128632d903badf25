"""`epilib coursework`."""

import math
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from epilib.cli.command import Output, add_command

#: A shorter seed could be found by trying them all against one's own sheet.
_SAFE_SEED = 12


def register(commands: Any) -> None:
    summary = "write worksheets for students and, apart from them, the teacher's key"
    parser = add_command(commands, "coursework", summary, work, model=False, writes=True, timeout=math.inf)
    parser.add_argument("folder", metavar="FOLDER", type=_path, help="where `students` and `teacher` go")
    who = parser.add_mutually_exclusive_group()
    who.add_argument(
        "--class",
        dest="class_list",
        metavar="FILE",
        type=_path,
        help="a manuscript for each student in this CSV file",
    )
    who.add_argument("--count", metavar="N", type=int, help="so many numbered manuscripts (default: 1)")
    parser.add_argument(
        "--seed", help="a secret text that decides the manuscripts (default: the folder's, or a new one)"
    )
    parser.add_argument("--encoding", help="the class list's code page, such as cp1251")
    parser.add_argument(
        "--chapters",
        metavar="NOTEBOOK",
        nargs="+",
        type=_path,
        default=[],
        help="these chapters' exercises; manuscripts too only with --class, --count or --seed",
    )


def _path(text: str) -> Path:
    return Path(text).expanduser()


def work(options: Namespace) -> Iterator[Output]:
    from epilib.course import coursework
    from epilib.course.class_list import Student, numbered, read_class
    from epilib.display.document.prose import counted

    folder: Path = options.folder
    notes: list[str] = []
    students: list[Student] = []
    if options.class_list:
        students = read_class(options.class_list, notes, options.encoding)
    elif options.count is not None or options.seed is not None or not options.chapters:
        students = numbered(1 if options.count is None else options.count)
    chapters = coursework.chapter_files(options.chapters, notes)
    files = {path: text for chapter in chapters for path, text in chapter.items()}
    if students:
        seed = coursework.chosen_seed(folder, options.seed)
        if len(seed) < _SAFE_SEED:
            notes.append(
                "A student could guess so short a seed, and make the key. For marked work, leave out --seed."
            )
        files |= coursework.course_files(seed, students)
        for k, student in enumerate(students, 1):
            yield Output(f"confirming manuscript {k} of {len(students)}")
            files |= coursework.student_files(seed, student)
    inputs = [*options.chapters, *filter(None, [options.class_list])]
    written = coursework.write_coursework(folder, files, options.force, inputs)
    counts = {"manuscript": len(students), "chapter": len(chapters)}
    made = [counted(count, noun) for noun, count in counts.items() if count]
    yield Output(
        text=f"{' and '.join(made)}: {counted(written, 'file')} written, {len(files) - written} unchanged.\n"
        f"Hand out: {folder / coursework.STUDENTS}\n"
        f"Keep to yourself: {folder / coursework.TEACHER}",
        remarks="\n".join(notes),
    )
