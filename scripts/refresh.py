"""Bring the two halves of each chapter into step, and store fresh outputs in the notebook.

An edit to either half is kept. Refreshing again without an edit gives the same bytes.
"""

import argparse
import sys
from pathlib import Path

import jupytext
from nbclient.exceptions import CellExecutionError
from nbformat import NotebookNode

from epilib import pairs
from epilib.pairs import STAMP, digest, inputs

NOTEBOOKS = Path(__file__).resolve().parents[1] / "notebooks"
HIDDEN_IN_LAB = {
    "hide-input": ["source_hidden"],
    "hide-output": ["outputs_hidden"],
    "hide-cell": ["source_hidden", "outputs_hidden"],
}


class RefreshError(Exception):
    """A chapter that was left as it was."""


def edited_half(chapter: Path) -> Path:
    """The half that holds every edit made since the last refresh."""
    script, notebook = chapter.with_suffix(".py"), chapter.with_suffix(".ipynb")
    if not notebook.exists():
        return script
    if not script.exists():
        return notebook
    stored = jupytext.read(notebook)
    in_script, in_notebook = digest(inputs(jupytext.read(script))), digest(inputs(stored))
    if in_notebook in (in_script, stored.metadata.get(STAMP)):
        return script
    if in_script == stored.metadata.get(STAMP):
        return notebook
    raise RefreshError(
        f"{script.name} and {notebook.name} differ, and both may hold edits. "
        "Compare them with `jupytext --diff`, delete the one you can spare, and refresh again."
    )


def fold_cells(notebook: NotebookNode) -> None:
    """Fold in JupyterLab what the cells' tags fold in the book."""
    for cell in notebook.cells:
        hidden = {key: True for tag in cell.metadata.get("tags", []) for key in HIDDEN_IN_LAB.get(tag, [])}
        if hidden:
            cell.metadata["jupyter"] = hidden


def refresh(chapter: Path) -> None:
    script, stored = chapter.with_suffix(".py"), chapter.with_suffix(".ipynb")
    source = edited_half(chapter)
    if not source.exists():
        raise RefreshError(f"there is no {script} or {stored.name}")
    notebook = jupytext.read(source)
    pairs.fold_solutions(notebook)
    fold_cells(notebook)
    text = pairs.as_script(notebook)
    script.write_text(text, encoding="utf-8", newline="\n")

    notebook = pairs.from_script(text)
    before = stored.exists() and stored.read_bytes()
    try:
        pairs.execute(notebook, chapter.parent)
    except CellExecutionError as error:
        raise RefreshError(str(error)) from error
    if before != (stored.exists() and stored.read_bytes()):
        raise RefreshError(f"{stored.name} was edited while it ran; refresh again")
    stored.write_text(pairs.stored(notebook), encoding="utf-8", newline="\n")


def chapters(folder: Path = NOTEBOOKS) -> list[Path]:
    """Every chapter that has either half, as the path of its notebook."""
    halves = [*folder.glob("*.py"), *folder.glob("*.ipynb")]
    return sorted({half.with_suffix(".ipynb") for half in halves})


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "names", nargs="*", type=Path, help="a chapter's name, or a half's path (default: all)"
    )
    named = [name if name.suffix else NOTEBOOKS / name for name in parser.parse_args().names]
    failed = False
    for chapter in named or chapters():
        try:
            refresh(chapter)
        except RefreshError as error:
            print(f"{chapter.stem}: not refreshed: {error}", file=sys.stderr)
            failed = True
        else:
            print(f"{chapter.stem}: refreshed")
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
