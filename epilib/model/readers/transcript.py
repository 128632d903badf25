"""What `load` hands to the reader of a manuscript, a script or SBML, and what that reader hands back."""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from epilib.model.source.document import Text, fail

MARKDOWN = (".md", ".markdown", ".rmd", ".qmd")


@dataclass(frozen=True)
class Source:
    #: Decoded, with one kind of line end.
    text: str
    #: None when the text was given to `parse`.
    path: Path | None = None
    #: Which of several systems is wanted, counted from 1. None leaves the choice to the reader.
    system: int | None = None
    #: The text with Markdown's fences, which `text` has lost.
    fenced: str = ""

    @property
    def suffix(self) -> str:
        return self.path.suffix.lower() if self.path else ""

    def chosen(self, count: int) -> int:
        """The index of the wanted system among `count` of them, which is 0 when none was asked for."""
        if self.system is not None and not 1 <= self.system <= count:
            there = "is only one" if count == 1 else f"are only {count}"
            fail(0, f"there is no system {self.system}: there {there}")
        return (self.system or 1) - 1


@dataclass
class Transcript:
    """The parts of a model file, copied from another kind of source. Each `Text` knows its line there."""

    #: One statement each, in any order: `dS/dt = ...` or `N = ...`.
    equations: list[Text]
    parameters: dict[Text, Text] = field(default_factory=dict)
    initial: dict[Text, Text] = field(default_factory=dict)
    #: Any other keys of a model file, such as `name` and `meanings`.
    others: dict[str, Any] = field(default_factory=dict)
    #: Sentences on how the source was read.
    notes: list[str] = field(default_factory=list)
    #: Whether each name is whole, as in code, and so is never cut into factors or taken for a slip.
    whole_names: bool = True
