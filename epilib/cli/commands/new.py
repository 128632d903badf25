"""`epilib new`."""

import sys
from argparse import Namespace
from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from epilib.cli.command import Output, add_command, add_until, file_path, inputs
from epilib.errors import EpilibError, ModelError
from epilib.files import require_writable

_HALVES = (".py", ".ipynb")
_NEEDS = ("ipykernel", "jupytext", "nbclient", "nbformat")


def register(commands: Any) -> None:
    summary = "write a notebook that audits the model, as a jupytext pair"
    parser = add_command(commands, "new", summary, work, writes=True, timeout=120)
    parser.add_argument(
        "-o",
        "--output",
        metavar="NAME",
        type=file_path,
        help="write NAME.py and NAME.ipynb (default: the model's name, in this folder)",
    )
    add_until(parser)


def work(options: Namespace) -> Iterator[Output]:
    if absent := [name for name in _NEEDS if find_spec(name) is None]:
        raise EpilibError(f"this command needs {', '.join(absent)}: pip install {' '.join(absent)}")

    from epilib.cli.notebook.chapter import chapter
    from epilib.cli.notebook.rehearsal import rehearse
    from epilib.cli.output.draft import Draft

    draft = Draft(options)
    paths = _paths(options)
    require_writable(paths, options.force, inputs(options))
    yield Output("planning the notebook")
    steps = chapter(draft)
    yield Output("running the notebook")
    *halves, omissions = rehearse(steps, options)
    remarks = [draft.output().text, "", *(f"A cell was left out, as {reason}." for reason in omissions)]
    yield Output(files=dict(zip(paths, halves, strict=True)), remarks="\n".join(remarks))


def _paths(options: Namespace) -> list[Path]:
    name = Path(options.model).stem
    path: Path = options.output or Path(name)
    if options.output and path.is_dir():
        path /= name
    stem = path.stem if path.suffix in _HALVES else path.name
    if _is_module(stem):
        raise ModelError(
            f"{stem}.py would hide the Python module of that name from the notebook: choose another with -o"
        )
    return [path.with_name(stem + suffix) for suffix in _HALVES]


def _is_module(name: str) -> bool:
    found = find_spec(name) if name.isidentifier() else None
    # Under `python -m`, the script from an earlier run can be found too.
    installed = found and found.origin and Path(found.origin).parent != Path.cwd()
    return bool(installed) or name in sys.stdlib_module_names
