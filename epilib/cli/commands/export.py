"""`epilib export`."""

from argparse import Namespace
from collections.abc import Iterator
from typing import Any

from epilib.cli.command import Output, add_command, file_path, inputs, read_model
from epilib.errors import ModelError
from epilib.files import require_writable

_FORMATS = (".xml", ".sbml")


def register(commands: Any) -> None:
    parser = add_command(commands, "export", "write the model as SBML", work, writes=True)
    parser.add_argument(
        "-o", "--output", metavar="FILE", type=file_path, help="a .xml or a .sbml file (default: print it)"
    )


def work(options: Namespace) -> Iterator[Output]:
    from epilib.model.writers.sbml import sbml_text

    if options.output:
        if options.output.suffix.lower() not in _FORMATS:
            raise ModelError(f"cannot write SBML as {options.output}: end the name in .xml or .sbml")
        require_writable([options.output], options.force, inputs(options))
    yield Output("reading the model")
    model = read_model(options)
    text = sbml_text(model)
    remarks = list(model.notes)
    if unknown := [p.name for p in model.parameters if p not in model.values]:
        remarks.append(f"These are written without a value: {', '.join(unknown)}.")
    if not model.initial:
        remarks.append("The model has no initial state, so the species are written without amounts.")
    if model.claims:
        remarks.append("SBML has no place for the claims, so they are left out.")
    if options.output:
        yield Output(files={options.output: text}, remarks="\n".join(remarks))
    else:
        yield Output(text=text.rstrip("\n"), remarks="\n".join(remarks))
