"""A small book built with the real configuration: a sound page passes, and a broken one does not."""

import base64
import io
import re
import shutil
import subprocess
import sys

import nbformat
import pytest
import yaml
from browser import PHONE, dead_links, parsed, reading, require_chromium
from contents import ROOT
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output
from PIL import Image
from playwright.sync_api import expect
from print_book import PrintError, print_book
from pypdf import PdfReader
from sliders import try_out

import epilib
from epilib.display.drawing.figure import SLIDER
from epilib.pairs import FOLDED

#: Sphinx reads in parallel only from six pages on.
FILLERS = ("fourth", "fifth", "sixth")
LONG = " + ".join(["x"] * 60)
TALL = r" \\ ".join(["x"] * 120)
BROKEN = rf"""# Broken

$\frac{{1}}$ and $\nosuchcommand$ and \alpha outside dollars.

$$
a + {LONG}
$$

<details><summary>Folded</summary>

$$
b + {LONG}
$$

</details>

| in a table |
|---|
| $c + {LONG}$ |

<a href="nowhere.html">page</a> <a href="sound.html#nowhere">anchor</a>

<img src="nothing.png" alt="Nothing"> <img src="OUTSIDE/outside.png" alt="">

<div style="width: 600px">Fixed width</div>

## Tall

$$
\begin{{aligned}} {TALL} \end{{aligned}}
$$
"""


def slider_cell():
    model = epilib.parse("S' = 1 - b*S*I - S; I' = b*S*I - 2*I").with_values(b=3, S=1, I="0.1")
    figure = epilib.explore(model, 3, "b", values=[1, 3, 5])
    image = {"image/png": base64.b64encode(figure.picture().png).decode(), "text/plain": "Two runs"}
    outputs = [
        new_output("display_data", image, metadata={SLIDER: figure.slider}),
        new_output("display_data", {"text/markdown": "<figcaption>\n\nThe runs.\n\n</figcaption>"}),
    ]
    return new_code_cell("hidden_code()", outputs=outputs, metadata={"tags": ["hide-input"]})


def sound_chapter():
    picture = io.BytesIO()
    Image.new("RGB", (1400, 20)).save(picture, "png")
    forms = [
        {"image/png": base64.b64encode(picture.getvalue()).decode(), "text/plain": "A black bar"},
        {"text/markdown": "<figcaption>\n\nThe bar $b$.\n\n</figcaption>"},
    ]
    cells = [
        new_markdown_cell("# Sound\n\n[Below](#The-end), and [a paper](../book/references.md#key)."),
        # Wider than a phone, where it may scroll.
        new_markdown_cell(f"$$\n{' + '.join(['x'] * 12)}\n$$"),
        new_markdown_cell("## Solution"),
        new_code_cell("bar()", outputs=[new_output("display_data", form) for form in forms]),
        new_markdown_cell("## The end\n\nThe ill ($I$), $a$ and $b$, $c$."),
        slider_cell(),
        new_markdown_cell("### An aside", metadata={FOLDED: True}),
        new_markdown_cell('<p id="inside">Folded words.</p>'),
    ]
    return nbformat.writes(new_notebook(cells=cells, metadata={"language_info": {"name": "python"}}))


def toc(*names):
    part = {"caption": "Trials", "chapters": [{"file": f"notebooks/{name}"} for name in names]}
    return yaml.safe_dump({"format": "jb-book", "root": "book/references", "parts": [part]})


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    require_chromium()
    book = tmp_path_factory.mktemp("book")
    for folder in ("scripts", "book/_static"):
        shutil.copytree(ROOT / folder, book / folder)
    config = yaml.safe_load((ROOT / "_config.yml").read_text(encoding="utf-8"))
    config["execute"]["execute_notebooks"] = "off"
    files = {
        "_config.yml": yaml.safe_dump(config),
        "_toc.yml": toc("sound", "broken", *FILLERS),
        "book/references.md": "# References\n\n```{bibliography}\n:all:\n```",
        "book/references.bib": "@misc{key, title={A cited title}}",
        "notebooks/sound.ipynb": sound_chapter(),
        "notebooks/broken.md": BROKEN,
        **{f"notebooks/{name}.md": f"# {name}" for name in FILLERS},
    }
    (book / "notebooks").mkdir()
    for name, text in files.items():
        (book / name).write_text(text)
    build = "from jupyter_book.cli.main import main; main()"
    subprocess.run([sys.executable, "-c", build, "build", book, "-W", "-n", "-q"], check=True)
    return book / "_build/html"


@pytest.fixture(scope="module")
def faults(site):
    with reading(site) as reader:
        # The same server under another name stands for the outside.
        broken = site / "notebooks/broken.html"
        outside = reader.origin.replace("127.0.0.1", "localhost")
        broken.write_bytes(broken.read_bytes().replace(b"OUTSIDE/", outside.encode()))
        return {
            name: [*reader.faults(f"notebooks/{name}.html"), *dead_links(site / f"notebooks/{name}.html")]
            for name in ("sound", "broken")
        }


def test_a_sound_page_has_no_faults(faults):
    assert faults["sound"] == []


@pytest.mark.parametrize(
    "kind, place",
    [
        ("broken maths", r"\frac{1}"),
        ("broken maths", r"\nosuchcommand"),
        ("unrendered maths", r"\alpha"),
        ("formula too wide", "a + x"),
        ("formula too wide", "b + x"),
        ("formula too wide", "in a table"),
        ("dead link", "nowhere.html"),
        ("dead link", "sound.html#nowhere"),
        ("missing image", "nothing.png"),
        ("no alternative text", "outside.png"),
        ("needs the network", "outside.png"),
        ("on a phone, wider than the screen", "Fixed width"),
    ],
)
def test_a_broken_page_has_each_fault(faults, kind, place):
    assert any(fault.startswith(kind) and place in fault for fault in faults["broken"]), faults["broken"]


def test_a_solution_folds_a_figure_with_its_caption_and_alternative_text(site):
    figure = parsed(site / "notebooks/sound.html").select_one("details.solution:not([open]) figure")
    assert figure.img["alt"] == "A black bar"
    assert "The bar" in figure.figcaption.text


def test_a_formula_keeps_its_punctuation_on_its_line(site):
    paragraph = parsed(site / "notebooks/sound.html").select_one("#the-end p")
    assert paragraph.text == r"The ill (\(I\)), \(a\) and \(b\), \(c\)."
    assert [kept.text for kept in paragraph.select(".unbroken")] == [r"(\(I\)),", r"\(b\),", r"\(c\)."]


def test_a_citation_leads_to_its_entry(site):
    link = parsed(site / "notebooks/sound.html").select_one("article a[href*='references.html#']")
    entry = parsed(site / "book/references.html").find(id=link["href"].split("#")[1])
    assert "A cited title" in entry.text


def test_a_slider_works_on_a_phone_and_gives_way_to_its_still_figure_in_print(site):
    with reading(site) as reader:
        page = reader.open("notebooks/sound.html", PHONE)
        slider, still = page.locator("div.slider"), page.get_by_alt_text("Two runs")
        expect(still).to_be_hidden()
        try_out(slider)
        slider.locator("input").click(position={"x": 5, "y": 20})
        expect(slider.locator("[data-value]")).to_have_text("1")
        page.emulate_media(media="print")
        expect(still).to_be_visible()
        expect(slider).to_be_hidden()


def test_a_collapsed_heading_folds_its_section(site):
    fold = parsed(site / "notebooks/sound.html").select_one("details#an-aside:not([open])")
    assert fold.summary.text == "An aside" and fold.select_one("#inside")


def test_the_pdf_has_true_page_numbers_and_its_folds_open(site):
    book = site.parents[1]
    (book / "_toc.yml").write_text(toc("sound"))
    texts = [
        page.extract_text() for page in PdfReader(io.BytesIO(print_book(book, require_chromium()))).pages
    ]
    for title, words in (("References", "A cited title"), ("Sound", "The bar"), ("The end", "The ill")):
        number = int(re.search(rf"{title}\s+(\d+)", texts[1])[1])
        assert words in texts[number - 1]
        assert str(number) in texts[number - 1].split()
    assert "Folded words" in "".join(texts) and "hidden_code" not in "".join(texts)


def test_the_pdf_is_refused_if_a_formula_would_be_cut(site):
    book = site.parents[1]
    (book / "_toc.yml").write_text(toc("broken"))
    with pytest.raises(PrintError, match="too large .* notebooks-broken--broken.*notebooks-broken--tall"):
        print_book(book, require_chromium())
