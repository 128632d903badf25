"""When two spellings are one name, and which name a misspelling was meant to be."""

from __future__ import annotations

import difflib
import re
import unicodedata
from collections.abc import Iterable, Iterator
from functools import lru_cache


def _greek_letters() -> dict[str, str]:
    small = {
        c: unicodedata.name(c).split()[-1].lower().replace("lamda", "lambda")
        for c in "αβγδεζηθικλμνξπρστυφχψω"
    }
    # The other capitals look like Latin ones, and are read as those.
    capitals = {c: small[c.lower()].title() for c in "ΓΔΘΛΞΠΣΥΦΨΩ"}
    variants = {"ϵ": "epsilon", "ϕ": "phi", "ϑ": "theta", "ϱ": "rho", "ϰ": "kappa", "ς": "sigma", "ϖ": "pi"}
    return small | capitals | {c: f"var{name}" for c, name in variants.items()}


#: Each Greek letter's ASCII name.
GREEK = _greek_letters()
GREEK_NAME = "|".join(sorted(GREEK.values(), key=len, reverse=True))
#: The letter that a name starts with.
STEM = re.compile(f"{GREEK_NAME}|[A-Za-z]")
#: Marks over or after a letter, which become the end of its name: beta_hat.
ACCENTS = ("hat", "bar", "tilde", "star", "prime")

_MOST_LISTED, _LONGEST_COMPARED, _LEAST_LIKENESS = 25, 100, 0.6
_VARIANT = re.compile("^var(?=epsilon|phi|theta|rho|kappa|sigma|pi)")


def ordinary(name: str) -> str:
    """The name with the ordinary form of its Greek letter: epsilon_1 for varepsilon_1."""
    return _VARIANT.sub("", name)


def twins(names: Iterable[str]) -> frozenset[str]:
    """The Greek letters that occur in both their forms, and so name two things."""
    stems = {stem[0] for name in names if (stem := STEM.match(name))}
    return frozenset(ordinary(stem) for stem in stems if stem != ordinary(stem) and ordinary(stem) in stems)


@lru_cache(maxsize=4096)
def _key(name: str, distinct: tuple[str, ...]) -> str:
    """What the spellings of one name have in common."""
    if not ordinary(name).startswith(distinct):
        name = ordinary(name)
    # p_i is not pi, and a_1_12 is not a_11_2.
    end = stem.end() if (stem := STEM.match(name)) else 0
    return name[:end] + " " + re.sub(r"(?<!\d)_|_(?!\d)", "", name[end:])


class Names:
    """A set of names, in which beta_1 finds beta1 and varepsilon finds epsilon unless both are there."""

    def __init__(self, names: Iterable[str] = (), distinct: frozenset[str] | None = None) -> None:
        listed = list(names)
        self._distinct = tuple(twins(listed) if distinct is None else distinct)
        self._spellings: dict[str, list[str]] = {}
        for name in listed:
            self.add(name)

    def add(self, name: str) -> None:
        alike = self._spellings.setdefault(_key(name, self._distinct), [])
        if name not in alike:
            alike.append(name)

    def find(self, name: str) -> str | None:
        """The set's own spelling of the name."""
        alike = self._spellings.get(_key(name, self._distinct), [])
        return name if name in alike else alike[0] if len(alike) == 1 else None

    def __contains__(self, name: str) -> bool:
        return self.find(name) is not None

    def __iter__(self) -> Iterator[str]:
        return (name for alike in self._spellings.values() for name in alike)


def closest(word: str, names: Iterable[str]) -> str | None:
    """The name that `word` most likely misspells."""
    folded: dict[str, str] = {}
    for name in names:
        folded.setdefault(name.lower().replace("_", ""), name)
    word = word[:_LONGEST_COMPARED].lower().replace("_", "")
    close = difflib.get_close_matches(word, folded, n=1, cutoff=_LEAST_LIKENESS)
    close = close or [name for name in folded if word and (name.startswith(word) or word.startswith(name))]
    return folded[close[0]] if close else None


def suggestion(word: str, names: Iterable[str]) -> str:
    """The end of a message about an unknown name: the likely one, or else those that there are."""
    listed = list(names)
    if meant := closest(word, listed):
        return f"; did you mean {meant}?"
    if len(listed) > _MOST_LISTED:
        listed[_MOST_LISTED:] = ["..."]
    return f"; there are {', '.join(listed)}" if listed else ""
