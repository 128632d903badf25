"""Which reader takes which kind of program or exchange file."""

from __future__ import annotations

from collections.abc import Callable

from epilib.model.readers.sbml.reader import read_sbml
from epilib.model.readers.scripts.reader import MATHEMATICA, PYTHON, R, read_m_file, read_pasted
from epilib.model.readers.transcript import Source, Transcript

#: A reader gives None when the source holds no system in a form of its own.
Reader = Callable[[Source], Transcript | None]

#: Asked before the file is read as a model file. The suffixes are in lower case.
BY_SUFFIX: dict[str, Reader] = {
    ".py": PYTHON.read,
    ".r": R.read,
    ".m": read_m_file,
    ".wl": MATHEMATICA.read,
    ".wls": MATHEMATICA.read,
    ".xml": read_sbml,
    ".sbml": read_sbml,
}
#: Asked in turn about any other text, once it has been refused as a model file.
BY_CONTENT: tuple[Reader, ...] = (read_pasted,)
