"""Read a class list as a spreadsheet saves it. A name stays text: only a checked id names a folder."""

from __future__ import annotations

import csv
import hashlib
import io
import re
import unicodedata
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from epilib.display.document.prose import one_line
from epilib.errors import ModelError
from epilib.model.source.encoding import decode

MOST_STUDENTS = 2_000
_MOST_BYTES = 5_000_000
_LONGEST_NAME = 200
#: Headings, in lower case without spaces or marks. Of several id columns, the kind listed first counts.
_IDS = (
    "username|login|userid|user",
    "id|studentid|studentnumber|studentno|idnumber|sisuserid|nim|npm|nrp|nis|nisn|nomorinduk|matrikelnummer|matricula",
    "email|emailaddress|mail|surel",
)
_NAMES = (
    "(first|given|last|family|sur|full|middle|student)?names?|students?"
    "|nama(lengkap|depan|belakang|mahasiswa|siswa)?|mahasiswa|(vor|nach)name|(pre)?nom|nombre|apellidos?|nome"
)
_FOLDER = re.compile(r"(?!(con|prn|aux|nul|com\d|lpt\d)(\.|$))[a-z0-9]([\w.-]{0,62}[a-z0-9])?", re.I | re.A)


@dataclass(frozen=True)
class Student:
    #: Safe as a folder's name. With the seed, it decides the manuscript.
    id: str
    name: str


def numbered(count: int) -> list[Student]:
    if not 1 <= count <= MOST_STUDENTS:
        raise ModelError(f"the number of sheets must be from 1 to {MOST_STUDENTS}, not {count}")
    return [Student(f"sheet-{k:03}", "") for k in range(1, count + 1)]


def read_class(path: Path, notes: list[str], encoding: str | None = None) -> list[Student]:
    """The students in a CSV file or a list of names. What had to be guessed is added to `notes`."""
    try:
        return _students(_entries(_text(path, notes, encoding), notes), notes)
    except (ModelError, csv.Error) as error:
        raise ModelError(f"{path}: {error}") from None


def _text(path: Path, notes: list[str], encoding: str | None) -> str:
    try:
        with path.open("rb") as file:
            data = file.read(_MOST_BYTES + 1)
    except OSError as error:
        raise ModelError(f"cannot read it: {error.strerror}") from None
    if len(data) > _MOST_BYTES:
        raise ModelError("it is too large for a class list")
    guesses: list[str] = []
    try:
        text = data.decode(encoding) if encoding else decode(data, guesses)
    except ModelError:
        raise ModelError("it is not plain text; save the spreadsheet as CSV") from None
    except (LookupError, UnicodeError):
        raise ModelError(f"it cannot be read in the encoding {encoding!r}") from None
    if guesses:
        # The guess of a Greek code page suits formulas, not names.
        notes.append(
            "The class list is not UTF-8, and was read as cp1252. --encoding names another code page."
        )
        text = data.decode("cp1252", "replace")
    return text.lstrip("\ufeff")


def _plain(text: str) -> str:
    """The text's Latin letters and digits, in lower case, with a hyphen for whatever lay between."""
    bare = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()
    return re.sub(r"[^a-z0-9]+", "-", bare.lower()).strip("-")


def _entries(text: str, notes: list[str]) -> list[tuple[int, str, str]]:
    """Each student's line, id and name. The id or the name may be empty."""
    if (opened := _open_quotation(text)) is not None:
        raise ModelError(f"line {opened}: a quotation mark is never closed")
    tables = [_rows(text, mark) for mark in "\t;,"]
    # Titles may stand above the headings.
    headed = [
        (len(row) > 1, -line, sum(map(len, columns)), k, row, columns)
        for k, rows in enumerate(tables)
        for line, row in rows[:10]
        if any(columns := _columns(row))
    ]
    if not headed:
        rows = max(tables, key=lambda rows: sum(len(row) > 1 for _, row in rows))
        notes.append(
            "The class list has no headings such as `name` or `id`, so every line is taken as a student."
        )
        return [(line, *_unheaded(row)) for line, row in rows]
    _, above, _, k, headings, (ids, names) = max(headed, key=lambda found: found[:3])

    def cells(row: list[str], columns: list[int]) -> list[str]:
        return [row[c] for c in columns if c < len(row) and row[c]]

    return [
        (
            line,
            "".join(cells(row, ids[:1])),
            " ".join(row if len(headings) == 1 and names else cells(row, names)),
        )
        for line, row in tables[k]
        if line > -above and row != headings
    ]


def _open_quotation(text: str) -> int | None:
    """The line of a quoted cell that never ends, and so would swallow the students below it."""
    cells = re.finditer(r'(?:^|(?<=[\t;,\r\n])) *"(?:[^"]|"")*+("?)', text)
    return next((len(text[: cell.start() + 1].splitlines()) for cell in cells if not cell[1]), None)


def _rows(text: str, mark: str) -> list[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=mark, skipinitialspace=True)
    rows = [(reader.line_num, [_cell(cell) for cell in row]) for row in reader]
    return [(line, row) for line, row in rows if any(row) and not (line == 1 and row[0].startswith("sep="))]


def _cell(text: str) -> str:
    return unicodedata.normalize("NFC", one_line(text)).strip()


def _columns(row: list[str]) -> tuple[list[int], list[int]]:
    """The id columns and the name columns, if this row holds headings."""
    words = [_plain(cell).replace("-", "") for cell in row]
    ids = [c for kind in _IDS for c, word in enumerate(words) if re.fullmatch(kind, word)]
    return ids, [c for c, word in enumerate(words) if re.fullmatch(_NAMES, word)]


def _unheaded(row: list[str]) -> tuple[str, str]:
    """A long number is an id. A short one beside a name is a row's number, which a new name would shift."""
    ids = [cell for cell in row if re.fullmatch(r"[A-Za-z]{0,3}\d{5,}|\S+@\S+\.\w+", cell)]
    names = [cell for cell in row if cell and cell not in ids and not re.fullmatch(r"\d+\.?", cell)]
    return ids[0] if ids else "" if names else " ".join(row).strip(), " ".join(names)


def _students(entries: list[tuple[int, str, str]], notes: list[str]) -> list[Student]:
    found: dict[str, tuple[int, Student]] = {}
    namesakes: Counter[str] = Counter()
    for line, given, name in entries:
        if max(len(name), len(given)) > _LONGEST_NAME:
            raise ModelError(f"line {line}: the name is too long; is a quotation mark left open above it?")
        if not (given or name):
            notes.append(f"Line {line} of the class list has no name and no id, and is left out.")
            continue
        folder = given if _FOLDER.fullmatch(given) else _made_up(given or name)
        if not given:
            namesakes[folder] += 1
            if namesakes[folder] > 1:
                folder += f"-{namesakes[folder]}"
                notes.append(f"Line {line} repeats a name, and is taken as another student, {folder}.")
        # Some file systems ignore case.
        first, student = found.setdefault(folder.lower(), (line, Student(folder, name or given)))
        if first != line:
            if student.name.casefold() != (name or given).casefold():
                raise ModelError(f"lines {first} and {line} give the id {folder} to different names")
            notes.append(f"Line {line} repeats line {first}, and is left out.")
    if not 1 <= len(found) <= MOST_STUDENTS:
        raise ModelError(f"it lists {len(found) or 'no'} students, and must have from 1 to {MOST_STUDENTS}")
    return [student for _, student in found.values()]


def _made_up(text: str) -> str:
    """An id that a teacher can recognise. The digest keeps apart the names that share their Latin letters."""
    digest = hashlib.sha256(" ".join(text.replace(",", " ").casefold().split()).encode()).hexdigest()
    return f"{_plain(text)[:30].strip('-') or 'student'}-{digest[:8]}"
