"""A command's answer while it is being worked out, part by part."""

from __future__ import annotations

import argparse
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from time import monotonic
from typing import Any, TypeVar

from epilib.analysis.deadline import time_limit
from epilib.cli.command import DONE, Output, cause, plain_text, read_model, seconds_left
from epilib.cli.output.records import model_record
from epilib.display.document.blocks import Block, Paragraph, blocks
from epilib.display.document.prose import Strong, equations, listed
from epilib.display.maths.digits import decimal
from epilib.errors import ModelError

MODEL = "The model as it was understood"
#: Seconds for writing out a result, even when finding it took all the time.
WRITING = 1.5

T = TypeVar("T")


@dataclass(frozen=True)
class Missing:
    """Why a part has no result."""

    reason: str


STOPPED = Missing("the work stopped before this was finished")


@blocks.register
def _(missing: Missing) -> list[Block]:
    return [Paragraph(Strong("No result:"), " ", missing.reason, "" if missing.reason.endswith("?") else ".")]


class Draft:
    """The model, and what has been found so far: as text in sections, or as JSON.

    Each part is `STOPPED` until it is found, so the draft is true whenever the work is ended.
    """

    def __init__(self, options: argparse.Namespace) -> None:
        self.options = options
        self.model = read_model(options)
        self.data: dict[str, Any] = {"model": model_record(self.model)}
        self.status = DONE
        self._pieces: dict[str, dict[Any, str]] = {}
        self._deadline = options.deadline
        self.say(MODEL, self.model, self.describe)

    def describe(self, _: object) -> list[Block]:
        made = blocks(self.model)
        for words, given in (("The values are ", self.model.values), ("At the start, ", self.model.initial)):
            values = listed(equations({x: decimal(value) for x, value in given.items()}))
            if values:
                made.append(Paragraph(words, values, "."))
        return made

    def write(self, made: Sequence[Block]) -> str:
        return plain_text(made)

    def allow(self, share: float) -> None:
        """Give the coming parts this share of the command's remaining time."""
        self._deadline = monotonic() + share * seconds_left(self.options)

    @property
    def time_left(self) -> float:
        return max(self._deadline - monotonic(), 0.0)

    def attempt(
        self, share: float, find: Callable[[], T], *, least: float = 0, optional: bool = False
    ) -> T | Missing:
        """The result within this share of the time left, or why there is none.

        Bad input ends the command, unless the part is `optional`.
        """
        try:
            with time_limit(max(share * self.time_left, least)):
                return find()
        except Exception as error:
            if isinstance(error, ModelError) and not optional:
                raise
            return Missing(cause(error))

    def reserve(self, *titles: str) -> None:
        """Fix the order of sections, whatever the order in which they are found."""
        for title in titles:
            self._pieces.setdefault(title, {})

    def say(
        self, title: str, result: Any, made: Callable[[Any], Sequence[Block]] = blocks, piece: Any = None
    ) -> None:
        """Set a piece of a section to what is `made` of the result."""
        self.put(title, self.text(result, made), piece)

    def text(self, result: Any, made: Callable[[Any], Sequence[Block]] = blocks) -> str:
        """What is `made` of the result, written out. JSON has no need of it."""
        if self.options.json:
            return ""
        if not isinstance(result, Missing):
            result = self.attempt(1 / 2, lambda: self.write(made(result)), least=WRITING, optional=True)
        return self.write(blocks(result)) if isinstance(result, Missing) else result

    def put(self, title: str, text: str, piece: Any = None) -> None:
        self._pieces.setdefault(title, {})[piece] = text

    @property
    def sections(self) -> dict[str, str]:
        joined = {title: "\n\n".join(filter(None, pieces.values())) for title, pieces in self._pieces.items()}
        return {title: text for title, text in joined.items() if text}

    def output(self, doing: str = "") -> Output:
        text = "\n\n".join(f"{title}\n{'=' * len(title)}\n\n{body}" for title, body in self.sections.items())
        return Output(doing, text, self.data if self.options.json else None, status=self.status)
