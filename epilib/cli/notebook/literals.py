"""A model as the Python that makes it again. Whatever its file says stays inside a string."""

from __future__ import annotations

import json
import re
from argparse import Namespace

from epilib.cli.command import file_path, settings
from epilib.errors import ModelError
from epilib.model import Model, paper_names
from epilib.model.source.encoding import decode, tidy
from epilib.model.writers.model_file import model_text

_MODEL_FILES = (".yml", ".yaml", ".txt")
# What ends a string, and what jupytext, IPython, nbval and ruff act on even inside one.
_SPECIAL = re.compile(r'"""|NBVAL_|PYTEST_|noqa|^[# ]*([%!?>.<]|In ?\[)', re.MULTILINE)


def model_code(model: Model, options: Namespace) -> str:
    """The statements that set `model`, to the same model wherever they are run."""
    path, values = file_path(options.model), settings(options)
    if path.is_file() and (path.suffix.lower() not in _MODEL_FILES or options.system is not None):
        # A manuscript or a script may need the files beside it, and is mostly not the model.
        return f"text = {_block(model_text(model, notes=True))}\nmodel = epilib.parse(text)"
    pairs = "".join(f"    {literal(name)}: {literal(value)},\n" for name, value in values.items())
    opening, extra = (f"values = {{\n{pairs}}}\n", ", values") if values else ("", "")
    if path.is_file():
        text = _block(tidy(decode(path.read_bytes(), [])))
        return f"text = {text}\n{opening}model = epilib.parse(text{extra})"
    if options.model not in paper_names():
        raise ModelError(f"a notebook needs the model in an ordinary file, which {options.model} is not")
    return f"{opening}model = epilib.load({literal(options.model)}{extra})"


def literal(text: str) -> str:
    r"""A string on one line.

    >>> print(literal('a "b"\n# NBVAL_SKIP'))
    'a "b"\n# NBVAL\x5fSKIP'
    """
    plain = text.isprintable() and '"' not in text
    written = json.dumps(text, ensure_ascii=False) if plain else repr(text)
    if not plain and not set("'\"") & set(text):
        written = f'"{written[1:-1]}"'
    return re.sub("(?<=NBVAL)_|(?<=PYTEST)_", r"\\x5f", written)


def _block(text: str) -> str:
    """A string that shows its lines, and as they were typed wherever that is safe."""
    lines = [line.rstrip(" ") for line in text.rstrip("\n").split("\n")]
    typed = "\n".join(lines)
    if all(map(str.isprintable, lines)) and not _SPECIAL.search(typed):
        raw = "r" if "\\" in typed else ""
        return f'{raw}"""\n{typed}\n"""'
    return "(\n" + "".join(f"    {literal(line + chr(10))}\n" for line in lines) + ")"
