"""`epilib import`."""

from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from epilib.cli.command import Output, add_command, file_path, inputs, read_model
from epilib.errors import ModelError
from epilib.files import require_writable

_SUFFIXES = (".yml", ".yaml")


def register(commands: Any) -> None:
    summary = "write what is read from a manuscript, a script or SBML as a model file"
    parser = add_command(commands, "import", summary, work, writes=True)
    parser.add_argument(
        "-o",
        "--output",
        metavar="FILE",
        type=file_path,
        help="the model file to write (default: the source's name with .yml, in this folder)",
    )


def work(options: Namespace) -> Iterator[Output]:
    from epilib.model import parse
    from epilib.model.writers.model_file import model_text

    path = _path(options)
    require_writable([path], options.force, inputs(options))
    model = read_model(options)
    text = model_text(model, notes=True)
    try:
        parse(text)
    except ModelError as error:
        raise ModelError(f"nothing was written, as the model file would not read back: {error}") from None
    counts = {"states": model.states, "values": model.values, "claims": model.claims}
    read = ", ".join(f"{word}: {len(items)}" for word, items in counts.items())
    remarks = [*(f"Note: {note}" for note in model.notes), f"Read {read}."]
    yield Output(files={path: text}, remarks="\n".join(remarks))


def _path(options: Namespace) -> Path:
    name = f"{Path(options.model).stem}.yml"
    path: Path = options.output or Path(name)
    if options.output and path.is_dir():
        return path / name
    if path.suffix.lower() not in _SUFFIXES:
        raise ModelError(f"cannot write {path}: a model file's name ends in .yml")
    return path
