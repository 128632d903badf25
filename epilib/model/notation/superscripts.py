"""A superscript that is a label, as in N^∞ and I^{(1)}, becomes the end of its name."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from epilib.model.notation.tokens import Token, text_at
from epilib.model.source.document import fail
from epilib.model.source.names import GREEK, GREEK_NAME, Names

_WORDS = ("inf", "max", "min", "eff", "tot", "crit", "opt", "in", "out", "new", "old", "eq", "ss")
#: Letters that are exponents about as often as labels.
_EXPONENTS = tuple("abcjkmnpqrx")
_LONGEST = 7


@dataclass(frozen=True)
class Superscript:
    #: The last of the names that are written together before it.
    base: str
    label: str
    #: Whether it is never a power: a word, infinity, or something in round brackets.
    evident: bool
    token: Token
    #: Where the tokens after it start.
    end: int

    @property
    def name(self) -> str:
        return f"{self.base}_{self.label}"


def superscript_at(tokens: Sequence[Token], k: int) -> Superscript | None:
    """The superscript on the name at `k`, if it has the form of a label."""
    if tokens[k].kind != "name" or text_at(tokens, k + 1) != "^" or k + 2 >= len(tokens):
        return None
    inside, end = list(tokens[k + 2 : k + 3]), k + 3
    if inside[0].text == "{":
        texts = [token.text for token in tokens[k + 3 : k + 3 + _LONGEST]]
        if "}" not in texts:
            return None
        end = k + 4 + texts.index("}")
        inside = list(tokens[k + 3 : end - 1])
    bracketed = len(inside) > 2 and (inside[0].text, inside[-1].text) == ("(", ")")
    inside = inside[1:-1] if bracketed else inside
    label = "".join(token.text for token in inside).replace(",", "")
    if not re.fullmatch("[A-Za-z0-9]+", label) or any(re.search(r"\d,\d", t.text) for t in inside):
        return None
    upright = any(len(atom) > 1 and atom not in GREEK.values() for token in inside for atom in token.atoms)
    return Superscript(letters(tokens[k])[-1], label, bracketed or upright or label in _WORDS, tokens[k], end)


def letters(token: Token) -> list[str]:
    """The names in a typeset word, where each is one letter with its subscripts."""
    atoms = token.atoms
    if not atoms or re.fullmatch(rf"(?:{GREEK_NAME})(?:\d*|_\w)", token.text):
        return [token.text]
    starts = [k for k, atom in enumerate(atoms) if atom[0].isalpha() and (k == 0 or atoms[k - 1] != "_")]
    return ["".join(atoms[start:end]) for start, end in zip(starts, [*starts[1:], None], strict=True)]


def with_labels(tokens: Sequence[Token], is_label: Callable[[Superscript], bool]) -> list[Token]:
    done, k = [], 0
    while k < len(tokens):
        token, found = tokens[k], superscript_at(tokens, k)
        if found and is_label(found):
            ending = f"_{found.label}"
            done.append(replace(token, text=token.text + ending, atoms=(*token.atoms, ending)))
            k = found.end
        else:
            done.append(token)
            k += 1
    return done


def names_known(known: Names) -> Callable[[Superscript], bool]:
    """Where all names are known, a superscript is a label if it makes one of them and is no sound power."""

    def is_label(found: Superscript) -> bool:
        if found.name not in known:
            return False
        power = found.label in known or found.label.isdigit() and int(found.label[:9]) > 1
        return found.evident or found.base not in known or not power

    return is_label


class Labels:
    """Decides, from all the equations, which superscripts in them are labels."""

    def __init__(
        self,
        formulas: Sequence[Sequence[Token]],
        own: Sequence[Superscript],
        declared: Names,
        states: Names,
        typeset: bool,
    ) -> None:
        """`own` are the superscripts on the left sides."""
        self.declared, self.states, self.typeset = declared, states, typeset
        self.own = {found.name for found in own}
        self.own_labels = {found.label for found in own}
        self.raised: set[str] = set()
        #: The names and letters that stand by themselves, or as the exponent of a state or a bracket.
        self.plain: set[str] = set()
        for tokens in formulas:
            self.plain.update(self._survey(tokens))
        #: Each label that was met, as written and as a name.
        self.taken: dict[str, str] = {}
        #: Those that were left as powers, though they may be labels.
        self.powers: dict[str, str] = {}
        for found in own:
            if found.label.isdigit() and found.base in self.plain and found.base not in declared:
                fail(
                    found.token, f"the superscript on {found.base} may be a label or a power; {_mend(found)}"
                )

    def _survey(self, tokens: Sequence[Token]) -> Iterator[str]:
        k = 0
        while k < len(tokens):
            if found := superscript_at(tokens, k):
                self.raised.add(found.name)
                if found.base in self.states and found.name not in self.own or found.base == "e":
                    yield found.label
            elif tokens[k].kind == "name":
                yield tokens[k].text
                if "_" not in tokens[k].text:
                    yield from tokens[k].atoms
            k = found.end if found else k + 1

    def __call__(self, found: Superscript) -> bool:
        if decided := self._is_label(found):
            self.taken[f"{found.base}^{found.label}"] = found.name
        return decided

    def _is_label(self, found: Superscript) -> bool:
        base, label = found.base, found.label
        if found.name in self.own:
            return True
        if base == "e" and not found.evident or not (self.typeset or self.own):
            return False
        if found.evident or label in ("0", "1"):
            return not (base == "e" and label not in _WORDS)
        if label.isdigit():
            if base not in self.plain and f"{base}_1" in self.raised | self.own:
                return True
            if label in self.own_labels and base not in self.plain and base not in self.declared:
                fail(found.token, f"the superscript on {base} may be a power; {_mend(found)}")
            return False
        if label in self.declared or base in self.states:
            return False
        if label in self.own_labels:
            return True
        # A parameter to the power of one that stands nowhere else would be just another parameter.
        alone = label not in self.plain and not set(label) & self.plain and label not in GREEK.values()
        if alone and label in _EXPONENTS and base not in self.declared:
            self.powers[f"{base}^{label}"] = found.name
        return alone and label not in (*_EXPONENTS, "t") and base not in self.declared

    def notes(self) -> list[str]:
        listed = ", ".join(f"{written} is {name}" for written, name in self.taken.items())
        notes = [f"These superscripts were read as labels, not as powers: {listed}."] if listed else []
        return notes + [
            f"{power} was read as a power; for a label write {x}." for power, x in self.powers.items()
        ]


def _mend(found: Superscript) -> str:
    return f"write a label as a subscript, as in {found.name}, and a power as ({found.base})^{found.label}"
