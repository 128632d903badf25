"""Typeset formulas as MathML, which a browser shows without any script."""

from __future__ import annotations

from html import escape

from epilib.display.maths.boxes import Box, Fence, Fraction, Glyph, Grid, Root, Row, Scripts, is_tall, width
from epilib.display.maths.symbols import ACCENTS

#: The spacing forms of the combining marks.
_OVER = {ACCENTS["hat"]: "^", ACCENTS["bar"]: "¯", ACCENTS["tilde"]: "~"}


def mathml(box: Box, display: bool = False) -> str:
    """A formula on a line of its own, or in a sentence."""
    return f'<math display="block">{_write(box)}</math>' if display else f"<math>{_write(box)}</math>"


def _write(box: Box) -> str:
    """Always one element."""
    match box:
        case Glyph():
            return _glyph(box)
        case Row(items):
            return f"<mrow>{''.join(map(_write, items))}</mrow>"
        case Fraction(top, bottom):
            return f"<mfrac>{_write(top)}{_write(bottom)}</mfrac>"
        case Scripts(base, below, above):
            tag = "msubsup" if below and above else "msub" if below else "msup"
            return f"<{tag}>{''.join(_write(x) for x in (base, below, above) if x)}</{tag}>"
        case Root(body):
            return f"<msqrt>{_write(body)}</msqrt>"
        case Fence(left, body, right) if is_tall(body):
            opening, closing = (f'<mo fence="true" stretchy="true">{escape(x)}</mo>' for x in (left, right))
            return f"<mrow>{opening}{_write(body)}{closing}</mrow>"
        case Fence(left, body, right):
            return _write(Row((Glyph("mark", left), body, Glyph("mark", right))))
    assert isinstance(box, Grid)
    rows = ("".join(f"<mtd>{_write(cell)}</mtd>" for cell in cells) for cells in box.rows)
    lines = "".join(f"<mtr>{cells}</mtr>" for cells in rows)
    return f'<mtable class="{box.kind}" displaystyle="true">{lines}</mtable>'


def _glyph(glyph: Glyph) -> str:
    text = escape(glyph.text)
    match glyph.kind:
        case "letter" if glyph.text[1:] in _OVER:
            over = f'<mo stretchy="false">{_OVER[glyph.text[1]]}</mo>'
            return f'<mover accent="true">{_glyph(Glyph("letter", glyph.text[0]))}{over}</mover>'
        case "letter" if text.isascii() or text.islower():
            return f"<mi>{text}</mi>"
        case "letter" | "word":
            return f'<mi mathvariant="normal">{text}</mi>'
        case "number":
            return f"<mn>{text}</mn>"
        case "operator" | "relation":
            # A sign that opens a continued line is still between two terms.
            return f'<mo form="infix">{text}</mo>'
        case "comma":
            return f"<mo>{text}</mo>"
        case "mark" | "tall":
            return f'<mo class="{glyph.kind}" stretchy="false" lspace="0" rspace="0">{text}</mo>'
        case "space":
            return f'<mspace width="{width(glyph):g}em"></mspace>'
    return f"<mtext>{text}</mtext>"
