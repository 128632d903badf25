"""The bytes of a file become text, however an editor saved them."""

from __future__ import annotations

import codecs
import re
from contextlib import suppress

from epilib.model.source.document import fail

# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_DOCUMENTS = {b"%PDF": "a PDF", b"PK\x03\x04": "a Word or zip file", b"{\\rtf": "rich text"}


def decode(data: bytes, notes: list[str]) -> str:
    """The text of a file. A guess at a code page is added to `notes`."""
    for start, kind in _DOCUMENTS.items():
        if data.startswith(start):
            fail(0, f"this is {kind}, not plain text; copy the equations into a .txt file")
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "")
    if not encoding and data.count(0) > len(data) / 4:
        encoding = "utf-16-be" if data[::2].count(0) > data[1::2].count(0) else "utf-16-le"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            fail(0, "this is a binary file, or its encoding is damaged; save it as UTF-8 text")
        text = _code_page(data, notes)
    if "\0" in text:
        fail(0, "this is a binary file, not text; save the model as UTF-8 text")
    return text


def _code_page(data: bytes, notes: list[str]) -> str:
    damaged = data.decode("utf-8", "replace")
    if len(re.findall("[Α-ω]", damaged)) >= damaged.count("\ufffd"):
        notes.append("The file is UTF-8 but for a few bytes, which were lost.")
        return damaged
    western = data.decode("cp1252", "replace")
    formulas = " ".join(line.partition("#")[0] for line in western.splitlines() if "=" in line)
    # An accented letter stands inside a word. One that stands among capitals and signs is a Greek letter.
    greek = re.search(r"(?<![a-zà-ÿ])(?![×÷ß])[Á-ù](?![a-z]{2})", formulas)
    greek = greek or re.search(r"[|&$] *(?![×÷ß])[Á-ù]\d? *[|&$]", western)  # A cell of a table.
    page, name = ("cp1253", "Greek") if greek else ("cp1252", "Western")
    notes.append(f"The file is not UTF-8, and was read in the {name} Windows code page ({page}).")
    return data.decode(page, "replace")


def tidy(text: str) -> str:
    """The text with one kind of line end, and without the unseen characters that editors add."""
    with suppress(UnicodeError):
        # UTF-8 that was opened in a Windows code page and saved again shows Î² for β.
        if re.search("[ÂÎÏâ][^\x00-\x7f]", text):
            text = "".join(c if "\x80" <= c <= "\x9f" else c.encode("cp1252").decode("latin-1") for c in text
                           ).encode("latin-1").decode("utf-8")  # fmt: skip
    text = re.sub("\r+\n|[\r\v\f\x85\u2028\u2029]", "\n", text)
    return re.sub("[\ufeff\u200b-\u200f\u2060\x1a]", "", text)


def without_fences(text: str) -> str:
    """The text without the lines that a chat window wraps around code."""
    return re.sub(r"(?m)^```\w*[ \t]*$", "", text)
