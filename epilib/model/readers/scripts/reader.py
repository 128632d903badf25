"""Which language a script is in, and which of its runs is wanted."""

from __future__ import annotations

import re
from dataclasses import dataclass

from epilib.model.readers.scripts.assembly import assemble
from epilib.model.readers.scripts.listing import Listing, Parse
from epilib.model.readers.scripts.mathematica.syntax import parse_mathematica
from epilib.model.readers.scripts.mathematica.tracer import MathematicaTracer
from epilib.model.readers.scripts.matlab.syntax import parse_matlab
from epilib.model.readers.scripts.matlab.tracer import MatlabTracer
from epilib.model.readers.scripts.python.syntax import parse_python
from epilib.model.readers.scripts.python.tracer import PythonTracer
from epilib.model.readers.scripts.r.odin import OdinTracer
from epilib.model.readers.scripts.r.syntax import parse_r
from epilib.model.readers.scripts.solving import Solving
from epilib.model.readers.scripts.tree import Unparsed
from epilib.model.readers.system import listed, refuse
from epilib.model.readers.transcript import Source, Transcript
from epilib.model.source.document import fail, printable

_TRAILING_UNDERSCORE = re.compile(r"[A-Za-z0-9]_(?= *(?:[-+*/=),]|$))", re.MULTILINE)
# Bare equations may name their solver in a remark.
_REMARK = re.compile(r"(?<!\S)[#%].*")


@dataclass(frozen=True)
class Language:
    name: str
    parse: Parse
    tracer: type[Solving]
    #: What only a program in this language has, and a list of equations has not.
    mark: re.Pattern[str]
    #: What to write when no system is found.
    forms: str

    def read(self, source: Source) -> Transcript | None:
        """None for a text that is no program, as bare equations may be in a file of any name."""
        is_program = bool(self.mark.search(_REMARK.sub("", source.text)))
        try:
            listing = Listing(source, self.parse)
            tracer = self.tracer(listing)
            tracer.trace()
        except Unparsed as error:
            if not is_program:
                return None
            fail(error.line, f"this cannot be parsed as {self.name}: {printable(error.cause)}")
        except RecursionError:
            fail(0, "the script is nested too deeply, or its definitions form too long a chain")
        runs = [run for run in tracer.runs if not run.last_resort] or tracer.runs
        if not runs:
            if is_program:
                fail(0, f"no differential equations were found; in {self.name}, epilib reads {self.forms}")
            return None
        chosen = source.chosen(len(runs))
        places = listed(dict.fromkeys(listing.place(run.line) for run in runs))
        choice = f"calls a solver or states a system {len(runs)} times, on {places}"
        if len(runs) > 1 and runs[chosen].faults:
            faults = [listing.fault(*fault) for fault in runs[chosen].faults]
            refuse(
                [
                    *faults,
                    (0, f"the script {choice}; this is number {chosen + 1}, and --system chooses another"),
                ]
            )
        system = assemble(runs[chosen], tracer.ledger, listing)
        if len(runs) > 1:
            system.notes.insert(
                0, f"The script {choice}. Number {chosen + 1} was read; --system chooses another."
            )
        return system.transcript()


PYTHON = Language(
    "Python",
    parse_python,
    PythonTracer,
    re.compile(r"(?m)^[ \t]*(?:def \w+ ?\(|import \w|from [\w.]+ import )|\b(?:odeint|solve_ivp) ?\("),
    "a function that is given to `odeint` or `solve_ivp`",
)
R = Language(
    "R",
    parse_r,
    OdinTracer,
    re.compile(r"(?:<-|=) ?function ?\(|\b(?:deriv|update)\([\w.\[\], ]{1,99}\) *(?:<-|=)|\blibrary\("),
    "a function that is given to deSolve's `ode`, or odin's `deriv(S) <- ...`",
)
MATLAB = Language(
    "MATLAB",
    parse_matlab,
    MatlabTracer,
    re.compile(
        r"(?m)^[ \t]*(?:function[ \[]|(?:d\w+|\w+dot) ?\( ?[1-9]\d*(?:, ?[1:])? ?\) *=)"
        r"|@ ?\(|\bode\d\d+[a-z]* ?\("
    ),
    "a function or a handle that is given to `ode45` or its kin",
)
MATHEMATICA = Language(
    "Mathematica",
    parse_mathematica,
    MathematicaTracer,
    re.compile(
        r"['’′]\[\w+\]\s*(?:==|\\\[Equal\])|\bN?DSolve(?:Value)?\[|\b(?:D|Derivative)\[[^=\n]{1,99}\]\s*=="
    ),
    "equations such as s'[t] == ...",
)


def read_m_file(source: Source) -> Transcript | None:
    """The suffix is both MATLAB's and Mathematica's."""
    is_mathematica = MATHEMATICA.mark.search(
        re.sub(r"(?m)^[ \t]*[%#].*", "", source.text)
    ) or source.text.lstrip().startswith("(*")
    return (MATHEMATICA if is_mathematica else MATLAB).read(source)


def read_pasted(source: Source) -> Transcript | None:
    """Code in a file of any other name, or in a text."""
    if re.search(r"(?m)^equations ?:|\\(?:begin|frac)\b", source.text):
        return None
    for language in (MATHEMATICA, PYTHON, R, MATLAB):
        if language.mark.search(source.text):
            return language.read(source)
    # Python writes lambda_ for the name that it keeps for itself.
    return PYTHON.read(source) if _TRAILING_UNDERSCORE.search(source.text) else None
