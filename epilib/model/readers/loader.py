"""A file or a text becomes a model.

The readers of manuscripts, scripts and SBML are imported only when needed, so a model file opens sooner.
"""

from __future__ import annotations

import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from epilib.errors import ModelError
from epilib.model.model import Model
from epilib.model.readers.model_file import from_keys, from_transcript, sections
from epilib.model.readers.transcript import MARKDOWN, Source
from epilib.model.source import size_limits
from epilib.model.source.document import fail, printable, quoted
from epilib.model.source.encoding import decode, tidy, without_fences
from epilib.model.source.names import closest

_PAPERS = Path(__file__).parents[2] / "papers"
_YAML = (".yml", ".yaml")
_HOW_TO_WRITE = r"it is known by left sides such as \frac{dS}{dt}, \dot S or S' in the mathematics"
_MODEL_FILE = re.compile(r"""(?m)^["']?equations["']? ?:""")
_WHOLE_LATEX = re.compile(
    r"(?m)^[^%\n]*?\\(?:begin\{document\}|documentclass|(?:sub)*section\b|chapter\b|input\b)"
)
_TYPED_RATE = re.compile(r"(?m)^[ \t]*(?:d\w+/dt|\w+') *=")
_SENTENCE = re.compile(r"(?m)^[^%\n]*?(?<![\\\w{])[A-Za-z]{2,20} [a-z]{2,20} [a-z]{2}")


def paper_names() -> tuple[str, ...]:
    """The names of the models that come with epilib."""
    return tuple(sorted(path.stem for path in _PAPERS.glob("*.yml")))


def load(
    path_or_name: str | os.PathLike[str],
    values: Mapping[Any, object] | None = None,
    *,
    system: int | None = None,
) -> Model:
    """The model in a model file, a manuscript, a script or an SBML file, or that of a paper in the book.

    `values` replace the file's, as with `Model.with_values`. Given here, their names also tell how glued
    products such as `abSI` are cut. Where the file has several systems, `system` chooses one, from 1.
    """
    given = os.fspath(path_or_name)
    path = Path(os.path.expanduser(given))
    if given in paper_names() and not os.path.isfile(path):
        path = _PAPERS / f"{given}.yml"
    try:
        with path.open("rb") as file:
            data = file.read(size_limits.FILE_BYTES + 1)
    except FileNotFoundError:
        fail(0, f"there is no file or paper {quoted(given)}{_other_files(path)}")
    except (OSError, ValueError) as error:
        cause = "it is a directory" if os.path.isdir(path) else getattr(error, "strerror", error)
        fail(0, f"{quoted(given)} cannot be read as a model file: {cause}")
    notes: list[str] = []
    try:
        if len(data) > size_limits.FILE_BYTES:
            fail(0, f"the file is too large: the limit is {size_limits.FILE_BYTES:,} bytes")
        source = _source(decode(data, notes), path, system)
        return _read(source, printable(path.stem), values or {}, notes)
    except ModelError as error:
        separator = ", " if str(error).startswith("line ") else ": "
        # A wrong guess at the encoding may be the whole cause.
        guessed = "".join(
            f"\n{note} If it is in another, save it as UTF-8." for note in notes if "code page" in note
        )
        raise ModelError(f"{printable(given)}{separator}{error}{guessed}") from None


def parse(text: str, values: Mapping[Any, object] | None = None) -> Model:
    """The model in a text, which is either a model file or the equations alone.

    >>> import epilib
    >>> epilib.parse("S' = -βSI; I' = βSI - γI").parameters
    (beta, gamma)
    """
    if not isinstance(text, str):
        fail(0, f"parse takes text, not {type(text).__name__}; use load for a file")
    if len(text) > size_limits.FILE_BYTES:
        fail(0, f"the text is too large: the limit is {size_limits.FILE_BYTES:,} characters")
    return _read(_source(text), "model", values or {}, [])


def _other_files(path: Path) -> str:
    try:
        files = sorted(
            entry
            for entry in os.listdir(path.parent)
            if entry.endswith((".yml", ".yaml", ".txt", ".tex", ".md"))
        )
    except OSError:
        files = []
    if meant := closest(path.name, [*files[:1000], *paper_names()]):
        return f"; did you mean {printable(meant if meant in paper_names() else str(path.with_name(meant)))}?"
    return f"; the papers are {', '.join(paper_names())}"


def _source(text: str, path: Path | None = None, system: int | None = None) -> Source:
    fenced = tidy(text)
    return Source(without_fences(fenced), path, system, fenced)


def _read(source: Source, name: str, values: Mapping[Any, object], notes: list[str]) -> Model:
    if source.suffix not in ("", *_YAML) and not _is_model_file(source):
        from epilib.model.readers import formats

        reader = formats.BY_SUFFIX.get(source.suffix)
        if reader and (transcript := reader(source)):
            return from_transcript(transcript, name, values, notes)
    try:
        keys = sections(source.text)
        plain = from_keys(keys, name, values, list(notes))
    except ModelError as refusal:
        return _read_otherwise(source, name, values, notes, refusal)
    has_keys = len(keys) > 1 or _MODEL_FILE.search(source.text)
    if _is_manuscript(source) and not has_keys:
        from epilib.model.readers.manuscript.reader import read_manuscript

        try:
            if model := read_manuscript(source, name, values, notes, plain):
                return model
        except ModelError:
            # A text that reads as bare equations opens, whatever it lacks as a manuscript.
            if source.system is not None:
                raise
    source.chosen(1)
    return plain


def _read_otherwise(
    source: Source, name: str, values: Mapping[Any, object], notes: list[str], refusal: ModelError
) -> Model:
    """The model in a text that is not a model file, or else the `refusal` of it as one."""
    from epilib.model.readers import formats
    from epilib.model.readers.manuscript.reader import read_manuscript

    manuscript = _is_manuscript(source)
    if (manuscript or _is_excerpt(source)) and (model := read_manuscript(source, name, values, notes)):
        return model
    for reader in formats.BY_CONTENT:
        if transcript := reader(source):
            return from_transcript(transcript, name, values, notes)
    if manuscript and not _MODEL_FILE.search(source.text) and not _TYPED_RATE.search(source.text):
        fail(0, f"no system of differential equations was found; {_HOW_TO_WRITE}")
    raise refusal


def _is_model_file(source: Source) -> bool:
    """Whether it is YAML with the key `equations`, whatever the file is called."""
    if not _MODEL_FILE.search(source.text):
        return False
    try:
        sections(source.text)
    except ModelError:
        return False
    return True


def _is_manuscript(source: Source) -> bool:
    if source.suffix in MARKDOWN:
        return True
    keyed = source.suffix in _YAML or source.suffix != ".tex" and _MODEL_FILE.search(source.text)
    return not keyed and bool(_WHOLE_LATEX.search(source.text))


def _is_excerpt(source: Source) -> bool:
    """Whether it is some paragraphs of a manuscript, and not the equations alone."""
    return source.suffix == ".tex" and bool(_SENTENCE.search(source.text))
