"""Statements that check the input of a right-hand side, and change none of its rates."""

from __future__ import annotations

from epilib.model.readers.scripts.tree import EMPTY, Node

#: Functions that stop a script, or only talk to its user.
_MESSAGES = ("error", "stop", "warning", "warn", "print", "disp", "fprintf", "cat", "message")


def is_check(node: Node) -> bool:
    """Whether a statement only tests something, and at most stops the script or prints."""
    if node.kind == "binary" and node.text == "==":
        # dS == ... is a slip for an assignment.
        return node.parts[0].kind == "binary" and _only_reads(node)
    return node.kind == "if" and _only_reads(node) and all(map(_is_message, node.parts[1:]))


def _only_reads(node: Node) -> bool:
    return not any(part.kind in ("assign", "return") or part.text == "return" for part in node.walk())


def _is_message(node: Node) -> bool:
    if node.kind in ("block", "if"):
        return all(map(_is_message, node.parts[1:] if node.kind == "if" else node.parts))
    return node is EMPTY or node.kind == "call" and node.parts[0].text in _MESSAGES
