"""The built book, as a reader meets it."""

import pytest
from browser import PHONE, dead_links, parsed, reading, skip_or_fail
from chromium import SCREEN, screens, settle
from contents import ROOT, pages
from playwright.sync_api import expect
from sliders import try_out

SITE = ROOT / "_build/html"
PAPERS = sorted(path.stem for path in (ROOT / "epilib/papers").glob("*.yml"))
WITH_SLIDERS = [f"notebooks/{name}" for name in (*PAPERS, "beyond-r0")]
MOST_SCREENS = 22
MOST_SLIDER_BYTES = 300_000


@pytest.fixture(scope="module")
def reader():
    if not (SITE / "index.html").exists():
        skip_or_fail("the book is not built: run `make book`")
    with reading(SITE) as reader:
        yield reader


@pytest.mark.parametrize("name", [name for name in pages() if name not in WITH_SLIDERS])
def test_page_has_no_faults(reader, name):
    assert [*reader.faults(f"{name}.html"), *dead_links(SITE / f"{name}.html")] == []


@pytest.mark.usefixtures("reader")
def test_each_chapter_offers_its_notebook():
    for name in (name for name in pages() if name.startswith("notebooks/")):
        page = SITE / f"{name}.html"
        button = parsed(page).select_one("a.btn-download-source-button")
        assert (page.parent / button["href"]).resolve() == SITE / f"_sources/{name}.ipynb"


def test_the_site_opens_at_its_front_page(reader):
    expect(reader.open("index.html")).to_have_url(f"{reader.origin}{pages()[0]}.html")


def test_the_menu_leads_to_a_chapter_on_a_phone(reader):
    front, first = pages()[:2]
    page = reader.open(f"{front}.html", PHONE)
    link = page.locator(f".bd-sidebar-primary a[href$='{first}.html']")
    expect(link).not_to_be_in_viewport()
    page.locator(".bd-header-article .primary-toggle").click()
    link.click()
    expect(page).to_have_url(f"{reader.origin}{first}.html")


def test_search_finds_a_chapter(reader):
    page = reader.open(f"{pages()[0]}.html")
    page.locator(".search-button__button:visible").first.click()
    page.locator("input[type=search]:visible").fill("Hurwitz")
    page.keyboard.press("Enter")
    expect(page.locator("#search-results a[href*='routh-hurwitz.html']").first).to_be_visible(timeout=20_000)
    assert reader.noticed == []


def test_a_solution_is_folded_until_it_is_asked_for(reader):
    page = reader.open("notebooks/routh-hurwitz.html")
    solution = page.locator("details.solution:has(.cell_output)").first
    output = solution.locator(".cell_output").first
    expect(output).to_be_hidden()
    solution.locator("summary").first.click()
    expect(output).to_be_visible()


@pytest.mark.parametrize("name", WITH_SLIDERS)
def test_a_chapter_opens_short_has_no_faults_and_moves(reader, name):
    """Setting its formulas is slow, so these share one visit."""
    chapter = reader.open(f"{name}.html", SCREEN)
    settle(chapter)
    assert screens(chapter) <= MOST_SCREENS
    check_sliders(chapter)
    assert [*reader.faults_here(), *dead_links(SITE / f"{name}.html")] == []


def check_sliders(chapter):
    """Each is light, and shows what the library computes."""
    sliders = chapter.locator("div.slider").all()
    assert sliders
    own = sum(len(slider.inner_html().encode()) for slider in sliders)
    assert own + sum(path.stat().st_size for path in SITE.glob("_static/slider.*")) <= MOST_SLIDER_BYTES
    for slider in sliders:
        try_out(slider)
