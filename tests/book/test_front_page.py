"""The front page's pictures and numbers are those that the model files give today."""

import io
import re

import jupytext
import numpy as np
import pytest
from contents import ROOT
from pictures import pictures
from PIL import Image


def grey(png):
    return np.asarray(Image.open(io.BytesIO(png)).convert("L"), float)


def test_the_pictures_are_current_and_all_shown():
    page = (ROOT / "book/index.md").read_text(encoding="utf-8")
    for path, png in pictures():
        stored, fresh = grey(path.read_bytes()), grey(png)
        assert f"pictures/{path.name}" in page
        assert stored.shape == fresh.shape, f"{path.name} is out of date: run `make refresh`"
        # The edges of letters differ a little between machines, and a changed letter by much more.
        assert (abs(stored - fresh) > 128).sum() < 20, f"{path.name} is out of date: run `make refresh`"


@pytest.mark.parametrize("page", ["book/index.md", "README.md"])
def test_the_counts_are_those_of_the_errata(page):
    """nbval holds the errata's stored table to the library."""
    cells = jupytext.read(ROOT / "notebooks/errata.ipynb").cells
    tables = [
        out.get("data", {}).get("text/markdown", "") for cell in cells for out in cell.get("outputs", [])
    ]
    (row,) = re.findall(r"\| All five .*", "\n".join(tables))
    total, hold, fail, unchecked, unreadable, fitted = re.findall(r"\d+", row)
    text = " ".join(re.sub(r"<[^>]*>|[*]", "", (ROOT / page).read_text(encoding="utf-8")).split())
    phrases = [f"Of {total} statements", f"{hold} hold", f"{fail} fail", f"{unchecked} cannot be checked"]
    phrases += [f"{unreadable} are unreadable", f"{fitted} hold only with"]
    assert [phrase for phrase in phrases if not re.search(rf"\b{phrase}", text)] == []
