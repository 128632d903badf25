"""Runs a new notebook once, and keeps only the cells that work."""

from __future__ import annotations

import tempfile
from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from epilib import errors, pairs
from epilib.cli.command import seconds_left
from epilib.display.writers.markdown import escape

#: What a cell is given even when the time is up.
_LEAST_SECONDS = 0.2


class Step(NamedTuple):
    """A Markdown cell and the code cell that it introduces. Either may be empty."""

    words: str
    code: str = ""
    #: How much of the time left the code may take. A step that may take it all cannot be left out.
    share: float = 1 / 6


def rehearse(steps: Sequence[Step], options: Namespace) -> tuple[str, str, list[str]]:
    """The two halves, and why each cell that was left out has no result."""
    from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

    shares = {step.code: step.share for step in steps}
    trial = new_notebook(cells=[new_code_cell(step.code) for step in steps])
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        pairs.execute(
            trial,
            Path(folder),
            allow_errors=True,
            interrupt_on_timeout=True,
            timeout_func=lambda cell: max(shares[cell.source] * seconds_left(options), _LEAST_SECONDS),
        )
    cells, results, omissions = [], [], []
    for step, cell in zip(steps, trial.cells, strict=True):
        reason = _fault(cell)
        if reason is None:
            if step.words:
                cells.append(new_markdown_cell(step.words))
            if step.code:
                cells.append(new_code_cell(step.code))
                results.append(cell.outputs)
        elif step.share == 1:
            raise errors.EpilibError(f"the notebook could not be run: {reason}")
        elif reason:
            omissions.append(reason)
            words = f"{step.words}\n\nThis was left out, as {escape(reason)}:\n\n```python\n{step.code}\n```"
            cells.append(new_markdown_cell(words.strip()))
    notebook = new_notebook(cells=cells)
    pairs.fold_solutions(notebook)
    script = pairs.as_script(notebook)
    notebook = pairs.from_script(script)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    for count, (cell, outputs) in enumerate(zip(code, results, strict=True), 1):
        cell.outputs = outputs
        for counted in (cell, *(output for output in outputs if "execution_count" in output)):
            counted.execution_count = count
    return script, pairs.stored(notebook), omissions


def _fault(cell: Any) -> str | None:
    """Why the cell cannot stay. It is empty when the cell only depends on one that cannot."""
    for output in cell.outputs:
        if output.output_type == "error":
            if output.ename == "KeyboardInterrupt":
                return "it took too long"
            if output.ename == "NameError":
                return ""
            return output.evalue if hasattr(errors, output.ename) else f"it fails with {output.ename}"
    return "it prints a warning" if any(output.get("name") == "stderr" for output in cell.outputs) else None
