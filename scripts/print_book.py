"""Print the built book as one PDF, with contents, page numbers and every solution unfolded.

The pages are joined into one, which Chromium prints twice: the first print tells where each heading falls.
"""

import argparse
import io
import posixpath
import sys
from html import escape
from pathlib import Path
from urllib.parse import unquote, urlsplit

import yaml
from bs4 import BeautifulSoup, Tag
from chromium import find_chromium, opened, settle
from playwright.sync_api import Page
from pypdf import PdfReader

ROOT = Path(__file__).resolve().parents[1]
#: The address of the joined page, which is never saved.
_JOINED = "whole-book.html"
#: At this scale an A4 page, less the margins in print.css, has room for so many pixels across and down.
_SCALE, _COLUMN, _TALLEST = 0.85, 755, 1100
#: Whatever would have to shrink below this share of its size is a fault.
_SMALLEST = 0.6
_FOR_THE_SCREEN = "a.headerlink, div.slider, details.hide.above-input, .toctree-wrapper, script, .onlyprint"
_NOTICE = (
    "Here every solution is unfolded, and each slider is a still figure. The folded cells, whose code only "
    "sets up, checks or formats, are in the notebooks and on the site."
)
_FIT = """([tallest, smallest]) => {
    const faults = [];
    for (const element of document.querySelectorAll("table, div.math, img, pre")) {
        const room = element.parentElement.clientWidth || Infinity;
        const across = room / Math.max(element.scrollWidth, element.offsetWidth);
        // A table or a listing can go on to the next page, and a formula would be sliced.
        const down = element.matches("div.math, img") ? tallest / element.offsetHeight : Infinity;
        const share = Math.min(across, down);
        if (share < 0.995) element.style.zoom = share;
        if (share < smallest) faults.push(element.closest("section").id);
    }
    return faults;
}"""
_NUMBER = """(numbers) => {
    for (const link of document.querySelectorAll("nav.pages a")) {
        link.querySelector(".number").textContent = numbers[link.getAttribute("href").slice(1)];
    }
}"""


class PrintError(Exception):
    """The book could not be printed whole."""


def parts(book: Path) -> dict[str, list[str]]:
    """The pages under each caption of _toc.yml. The front page has no caption."""
    toc = yaml.safe_load((book / "_toc.yml").read_text(encoding="utf-8"))
    return {"": [toc["root"]]} | {p["caption"]: [c["file"] for c in p["chapters"]] for p in toc["parts"]}


def place(page: str, anchor: str = "") -> str:
    """An id in the joined page, where two chapters' own ids would clash."""
    return page.replace("/", "-") + (f"--{anchor}" if anchor else "")


def from_root(page: str, path: str) -> str:
    return posixpath.normpath(posixpath.join(posixpath.dirname(page), path))


def chapter(source: BeautifulSoup, page: str, pages: list[str]) -> Tag:
    """The page's article, unfolded, with its links and pictures pointing within the joined page."""
    (article,) = source.select("article.bd-article")
    for element in article.select(_FOR_THE_SCREEN):
        element.extract()
    for fold in article.select("details"):
        fold["open"] = ""
    for element in article.select("[id]"):
        element["id"] = place(page, str(element["id"]))
    article["id"] = place(page)
    for image in article.select("img[src]"):
        image["src"] = from_root(page, str(image["src"]))
    for link in article.select("a[href]"):
        url = urlsplit(str(link["href"]))
        target = from_root(page, url.path).removesuffix(".html") if url.path else page
        if url.scheme:
            continue
        if target in pages:
            link["href"] = f"#{place(target, unquote(url.fragment))}"
        else:
            del link["href"]
    return article


def entry(target: Tag, heading: Tag) -> str:
    words = "".join(str(child) for child in heading.contents)
    return (
        f'<a class="{heading.name}" href="#{escape(str(target["id"]))}">'
        f'<span>{words}</span><span class="number">000</span></a>'
    )


def contents(captions: dict[str, list[str]], articles: dict[str, Tag]) -> str:
    lines = []
    for caption, pages in captions.items():
        lines.append(f'<p class="part">{escape(caption)}</p>')
        for article in (articles[page] for page in pages):
            lines.append(entry(article, article.select("h1")[0]))
            sections = article.select("section:has(> h2)")
            lines += [entry(section, section.select("h2")[0]) for section in sections]
    return f'<nav class="pages"><h1>Contents</h1><div>{"".join(lines)}</div></nav>'


def head(sources: dict[str, BeautifulSoup]) -> str:
    """The style sheets and the typesetter that the pages use, each once."""
    tags: dict[str, None] = {}
    for page, source in sources.items():
        for tag in source.select("head :is(link[rel=stylesheet], script)"):
            if tag.name == "script" and "mathjax" not in str(tag).lower():
                continue
            for key in {"href", "src"} & tag.attrs.keys():
                tag[key] = from_root(page, str(tag[key]))
            tags[str(tag)] = None
    return "".join(tags) + '<link rel="stylesheet" href="_static/print.css">'


def joined(book: Path) -> str:
    config, captions = yaml.safe_load((book / "_config.yml").read_text(encoding="utf-8")), parts(book)
    pages = [page for listed in captions.values() for page in listed]
    files = {page: book / f"_build/html/{page}.html" for page in pages}
    if missing := [page for page, file in files.items() if not file.exists()]:
        raise PrintError(f"{missing[0]} is not built: run `make book`")
    sources = {page: BeautifulSoup(file.read_bytes(), "html.parser") for page, file in files.items()}
    articles = {page: chapter(source, page, pages) for page, source in sources.items()}
    title, author = escape(config["title"]), escape(config["author"])
    return (
        f'<!DOCTYPE html><html lang="en" data-theme="light"><head><meta charset="utf-8">'
        f'<title>{title}</title>{head(sources)}</head><body><div class="bd-content">'
        f'<header class="cover"><img src="_static/logo.svg" alt=""><p>{title}</p>by {author}'
        f"<small>{_NOTICE}</small></header>"
        f"{contents(captions, articles)}{''.join(map(str, articles.values()))}</div></body></html>"
    )


def printed(tab: Page, final: bool) -> bytes:
    """Bookmarks and the tags for screen readers take time, and move nothing."""
    return tab.pdf(
        prefer_css_page_size=True, print_background=True, scale=_SCALE, outline=final, tagged=final
    )


def page_numbers(pdf: bytes) -> dict[str, int]:
    """The page on which each place that a link points to falls."""
    reader = PdfReader(io.BytesIO(pdf))
    return {
        unquote(name.lstrip("/")): (reader.get_destination_page_number(destination) or 0) + 1
        for name, destination in reader.named_destinations.items()
    }


def print_book(book: Path, chromium: str) -> bytes:
    page = joined(book)
    with opened(book / "_build/html", chromium) as (tab, origin):
        tab.set_default_timeout(0)
        tab.route(origin + _JOINED, lambda route: route.fulfill(body=page, content_type="text/html"))
        tab.emulate_media(media="print")
        tab.set_viewport_size({"width": _COLUMN, "height": 1000})
        tab.goto(origin + _JOINED)
        settle(tab)
        if faults := tab.evaluate(_FIT, [_TALLEST, _SMALLEST]):
            raise PrintError(f"something is too large for a page in {', '.join(faults)}")
        tab.evaluate(_NUMBER, page_numbers(printed(tab, final=False)))
        return printed(tab, final=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pdf", type=Path, help="the file to write")
    target = parser.parse_args().pdf
    chromium = find_chromium() or sys.exit("no browser: install Chromium, or set CHROMIUM to its path")
    try:
        target.write_bytes(print_book(ROOT, chromium))
    except PrintError as error:
        sys.exit(f"not printed: {error}")
    print(f"{target}: {len(PdfReader(target).pages)} pages")


if __name__ == "__main__":
    main()
