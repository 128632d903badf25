"""The text of an SBML file becomes a libsbml document that is safe to work on."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from typing import Any
from xml.parsers import expat

from epilib.errors import ModelError
from epilib.model.readers.system import refuse
from epilib.model.source import size_limits
from epilib.model.source.document import fail, printable, quoted

#: Of the annotation that holds the keys of a model file for which SBML has no place.
NAMESPACE = "urn:epilib:model"
ANNOTATED = ("infected", "new_infections", "assume", "totals", "time_unit", "units", "sources", "about")

_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>'
#: libsbml recurses over elements, and over the terms of a sum, until the process dies.
_ELEMENT_DEPTH = 3 * size_limits.DEPTH
_OPERANDS = 2 * size_limits.STATES
_DRAWING = re.compile(r"[Pp]ackage '?(?:layout|render)")
#: Faults in the units, the annotations and the notes, which have no bearing on the equations.
_HARMLESS = (range(10313, 10314), range(10401, 10405), range(10801, 10806), range(20401, 20422))


def library() -> Any:
    """The module `libsbml`."""
    try:
        import libsbml
    except ImportError:
        raise ModelError(
            'SBML needs python-libsbml: run `pip install ".[sbml]"` in the folder of epilib\'s source, '
            "or `pip install python-libsbml`"
        ) from None
    return libsbml


def read_document(text: str) -> Any:
    """The document, with each call of a function definition written out."""
    sbml = library()
    # The text is decoded already, whatever encoding it declares.
    text = _DECLARATION + re.sub(r"<\?xml\s[^>]*\?>", lambda old: "\n" * old[0].count("\n"), text, count=1)
    _check_xml(text)
    document = sbml.readSBMLFromString(text)
    _refuse_errors(document)
    model = document.getModel()
    if model is None:
        fail(0, "this SBML file holds no model")
    _check_packages(document)
    _check_expansion(model)
    document.setConsistencyChecks(sbml.LIBSBML_CAT_UNITS_CONSISTENCY, False)
    document.setConsistencyChecks(sbml.LIBSBML_CAT_MODELING_PRACTICE, False)
    document.setConsistencyChecks(sbml.LIBSBML_CAT_SBO_CONSISTENCY, False)
    document.setConsistencyChecks(sbml.LIBSBML_CAT_OVERDETERMINED_MODEL, False)
    document.checkConsistency()
    _refuse_errors(document)
    # `document.convert` does the same, but gives up on a file with a fault in its units or its layout.
    for element in _formulas(model):
        if element.getElementName() != "functionDefinition":
            formula = element.getMath().deepCopy()
            sbml.SBMLTransforms.replaceFD(formula, model.getListOfFunctionDefinitions())
            element.setMath(formula)
    return document


def at_start(document: Any) -> Any:
    """A copy in which each initial assignment that libsbml can work out has become a value."""
    copy = document.clone()
    library().SBMLTransforms.expandInitialAssignments(copy.getModel())
    return copy


def children(node: Any) -> list[Any]:
    return [node.getChild(k) for k in range(node.getNumChildren())]


def _check_xml(text: str) -> None:
    """Refuse what would make libsbml read another file, or run out of stack."""
    parser = expat.ParserCreate()
    counts = [0]

    def start(name: str, _: object) -> None:
        if len(counts) == 1 and name.rpartition(":")[2] != "sbml":
            fail(parser.CurrentLineNumber, f"this is XML, but not SBML: its root is {quoted(name)}")
        counts.append(0)
        counts[-2] += 1
        if len(counts) > _ELEMENT_DEPTH:
            fail(parser.CurrentLineNumber, f"elements are nested too deeply: the limit is {_ELEMENT_DEPTH}")

    def end(name: str) -> None:
        if counts.pop() > _OPERANDS and name.rpartition(":")[2] == "apply":
            fail(parser.CurrentLineNumber, f"a formula has too many operands: the limit is {_OPERANDS:,}")

    def doctype(*_: object) -> None:
        fail(parser.CurrentLineNumber, "SBML has no DOCTYPE and declares no entities; remove the DOCTYPE")

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.StartDoctypeDeclHandler = doctype
    try:
        parser.Parse(text.encode("utf-8", "replace"), True)
    except expat.ExpatError as error:
        fail(error.lineno, f"this is not well-formed XML: {expat.ErrorString(error.code)}")


def _refuse_errors(document: Any) -> None:
    faults = []
    for error in map(document.getError, range(document.getNumErrors())):
        harmless = any(error.getErrorId() in codes for codes in _HARMLESS) or _is_about_drawing(error)
        if (error.isError() or error.isFatal()) and not harmless:
            # The last line of a message is about this file, and the others quote the standard.
            detail = error.getMessage().strip().rpartition("\n")[2].strip()
            cause = printable(f"{error.getShortMessage()}. {detail}")
            faults.append((error.getLine(), f"this is not valid SBML: {cause}"))
    refuse(faults)


def _is_about_drawing(error: Any) -> bool:
    return error.getPackage() in ("layout", "render") or bool(_DRAWING.search(error.getMessage()))


def _check_packages(document: Any) -> None:
    """A required package changes what the mathematics means, and the validator of one opens other files."""
    if document.getLevel() < 3:
        return
    plugins = [document.getPlugin(k) for k in range(document.getNumPlugins())]
    for name, uri in [(plugin.getPackageName(), plugin.getURI()) for plugin in plugins]:
        # libsbml keeps part of the core of Level 3 Version 2 as if it were a package.
        if uri.endswith("/core"):
            continue
        if document.getPackageRequired(name):
            fail(
                document.getLine(),
                f"the file requires the SBML package {quoted(name)}, and only the core is read; "
                "save the model as plain SBML",
            )
        document.enablePackage(uri, name, False)


def _formulas(model: Any) -> Iterator[Any]:
    """The elements that hold mathematics."""
    for element in model.getListOfAllElements():
        # libsbml's list leaves this one kind of element out.
        if element.getElementName() == "speciesReference" and element.isSetStoichiometryMath():
            element = element.getStoichiometryMath()
        if hasattr(element, "getMath") and element.getMath() is not None:
            yield element


def _check_expansion(model: Any) -> None:
    """Functions that call one another can grow without bound when they are written out."""
    sbml = library()
    functions = {f.getId(): f for f in model.getListOfFunctionDefinitions() if f.getBody() is not None}
    visited = 0

    def size(root: Any, bound: Mapping[str, int], depth: int, line: int) -> int:
        nonlocal visited
        if depth > size_limits.NESTING:
            fail(line, f"functions call themselves, or one another more than {size_limits.NESTING} deep")
        total, pending = 0, [root]
        while pending:
            node = pending.pop()
            visited += 1
            if node.getType() == sbml.AST_FUNCTION and (function := functions.get(node.getName())):
                names = [function.getArgument(k).getName() for k in range(function.getNumArguments())]
                sizes = [size(argument, bound, depth + 1, line) for argument in children(node)]
                total += size(function.getBody(), dict(zip(names, sizes, strict=False)), depth + 1, line)
            else:
                total += bound.get(node.getName(), 1)
                pending += children(node)
            if max(total, visited) > size_limits.TOKENS:
                fail(
                    line,
                    "with its functions written out, the model is too large: "
                    f"the limit is {size_limits.TOKENS:,} names, numbers and signs",
                )
        return total

    parts = 0
    for element in _formulas(model):
        parts += size(element.getMath(), {}, 0, element.getLine())
        visited = max(visited, parts)
