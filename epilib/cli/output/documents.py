"""A draft whose output is a file: an HTML page, or LaTeX with its pictures beside it."""

from __future__ import annotations

import argparse
import re
from collections.abc import Sequence
from pathlib import Path

from epilib.cli.command import Output, inputs
from epilib.cli.output.draft import Draft
from epilib.display import parameter_table
from epilib.display.document.blocks import Block, Paragraph, Picture, blocks
from epilib.display.writers.html import html_page, write_html
from epilib.display.writers.tex import TexWriter, tex_document
from epilib.files import require_writable
from epilib.model import paper_names

#: The diagram, a run, the sensitivities and a bifurcation diagram.
_MOST_PICTURES = 4
_VERDICTS = (
    "Each verdict is computed from the equations: a claim holds by a proof, fails by a counterexample, or is "
    "undecided. The wording of the claims, and any readings and notes, come from the model file."
)
_READINGS = " Those of this paper are model-labelled."


class Document(Draft):
    def __init__(self, options: argparse.Namespace) -> None:
        self.path: Path = options.output
        self.in_tex = self.path.suffix.lower() == ".tex"
        self.pictures: dict[Path, str | bytes] = {}
        beside = map(self._picture_path, range(_MOST_PICTURES * self.in_tex))
        require_writable([self.path, *beside], options.force, inputs(options))
        super().__init__(options)

    def describe(self, _: object) -> list[Block]:
        model, made = self.model, blocks(self.model)
        for names in (model.parameters, model.states):
            if not {*model.values, *model.initial, *model.meanings, *model.units}.isdisjoint(names):
                made += blocks(parameter_table(model, names))
        return made

    def write(self, made: Sequence[Block]) -> str:
        states = self.model.states
        return TexWriter(states, self._keep).write(made) if self.in_tex else write_html(made, states)

    def output(self, doing: str = "") -> Output:
        about = self.model.about
        words = ""
        if self.model.claims:
            words = _VERDICTS + _READINGS if self.options.model in paper_names() else _VERDICTS
        opening = self.write([Paragraph(about.get("citation", "")), Paragraph(words)])
        whole = tex_document if self.in_tex else html_page
        text = whole(about.get("title") or self.model.name, opening, self.sections)
        return Output(doing, files={self.path: text, **self.pictures})

    def _picture_path(self, k: int) -> Path:
        # LaTeX cannot be trusted with any other character in a file's name.
        return self.path.with_name(f"{re.sub('[^A-Za-z0-9]+', '-', self.path.stem)}-{k + 1}.png")

    def _keep(self, picture: Picture) -> str:
        path = self._picture_path(len(self.pictures))
        self.pictures[path] = picture.png
        return path.name
