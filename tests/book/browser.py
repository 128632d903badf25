"""Read a built book in Chromium, with no network, and list its faults."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import NoReturn
from urllib.parse import unquote, urlsplit

import pytest
from bs4 import BeautifulSoup
from chromium import find_chromium, opened, settle
from playwright.sync_api import Page, Route, ViewportSize

DESKTOP: ViewportSize = {"width": 1280, "height": 900}
PHONE: ViewportSize = {"width": 375, "height": 740}
FAULTS = Path(__file__).with_name("faults.js").read_text(encoding="utf-8")


def skip_or_fail(reason: str) -> NoReturn:
    """Skip the test, unless REQUIRE_BROWSER says that it has to run."""
    if os.environ.get("REQUIRE_BROWSER"):
        pytest.fail(reason)
    pytest.skip(reason)


def require_chromium() -> str:
    return find_chromium() or skip_or_fail("no browser: install Chromium, or set CHROMIUM to its path")


class Reader:
    """One tab on a book. A request that leaves the book is refused, and counts as a fault."""

    def __init__(self, page: Page, origin: str) -> None:
        self.page, self.origin = page, origin
        self.noticed: list[str] = []
        page.route(lambda url: not url.startswith(origin), self._refuse)
        page.on("pageerror", lambda error: self.noticed.append(f"script error: {error.message}"))
        page.on(
            "response",
            lambda got: None if got.status < 400 else self.noticed.append(f"missing file: {got.url}"),
        )

    def _refuse(self, route: Route) -> None:
        self.noticed.append(f"needs the network: {route.request.url}")
        route.abort()

    def open(self, path: str, size: ViewportSize = DESKTOP) -> Page:
        self.noticed.clear()
        self.page.set_viewport_size(size)
        self.page.goto(self.origin + path)
        return self.page

    def faults(self, path: str) -> list[str]:
        """What is wrong with a page at desktop and phone widths, with every fold open."""
        self.open(path)
        return self.faults_here()

    def faults_here(self) -> list[str]:
        """The same for the page that is open."""
        page = self.page
        page.set_viewport_size(DESKTOP)
        settle(page, unfold=True)
        desktop = page.evaluate(FAULTS, True)
        page.set_viewport_size(PHONE)
        phone = [f"on a phone, {fault}" for fault in page.evaluate(FAULTS, False) if fault not in desktop]
        return [*self.noticed, *desktop, *phone]


@contextmanager
def reading(site: Path) -> Iterator[Reader]:
    with opened(site, require_chromium()) as (page, origin):
        yield Reader(page, origin)


@cache
def parsed(page: Path) -> BeautifulSoup:
    return BeautifulSoup(page.read_text(encoding="utf-8"), "html.parser")


@cache
def anchors(page: Path) -> set[str]:
    return {str(element["id"]) for element in parsed(page).select("[id]")}


def dead_links(page: Path) -> list[str]:
    """The links within the book that lead to no file, or to no anchor in it."""
    dead = []
    for link in parsed(page).select("a[href]"):
        url = urlsplit(str(link["href"]))
        if url.scheme or url.netloc:
            continue
        target = (page.parent / unquote(url.path)).resolve() if url.path else page
        if not target.is_file() or (url.fragment and unquote(url.fragment) not in anchors(target)):
            dead.append(f"dead link: {link['href']}")
    return dead
