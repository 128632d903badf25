"""The built book, as a reader meets it."""

import pytest
from browser import PHONE, dead_links, parsed, reading, skip_or_fail
from chromium import SCREEN, screens, settle
from contents import ROOT, pages
from playwright.sync_api import expect
from sliders import try_out

SITE = ROOT / "_build/html"
PAPERS = sorted(path.stem for path in (ROOT / "epilib/papers").glob("*.yml"))
MOST_SCREENS = 22
MOST_SLIDER_BYTES = 300_000


@pytest.fixture(scope="module")
def reader():
    if not (SITE / "index.html").exists():
        skip_or_fail("the book is not built: run `make book`")
    with reading(SITE) as reader:
        yield reader


@pytest.mark.parametrize("name", pages())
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


@pytest.fixture(scope="module", params=[*PAPERS, "beyond-r0"])
def chapter(request, reader):
    """A chapter with a slider, as it opens. Setting its formulas is slow, so the tests share one visit."""
    page = reader.open(f"notebooks/{request.param}.html", SCREEN)
    settle(page)
    return page


def test_a_chapter_opens_short(chapter):
    assert screens(chapter) <= MOST_SCREENS


def test_a_slider_is_light_and_shows_what_the_library_computes(chapter):
    sliders = chapter.locator("div.slider").all()
    assert sliders
    own = sum(len(slider.inner_html().encode()) for slider in sliders)
    assert own + sum(path.stat().st_size for path in SITE.glob("_static/slider.*")) <= MOST_SLIDER_BYTES
    for slider in sliders:
        try_out(slider)
