"""Open a built book in Chromium."""

import os
import shutil
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

from playwright.sync_api import Page, ViewportSize, sync_playwright

#: The screen in which a page's length is measured.
SCREEN: ViewportSize = {"width": 1280, "height": 1000}
_SETTLE = """async (unfold) => {
    await window.MathJax?.startup?.promise;
    if (unfold) for (const fold of document.querySelectorAll("article details")) fold.open = true;
    document.body.offsetWidth;  // A font is fetched only when a layout needs it.
    await document.fonts.ready;
}"""


def find_chromium() -> str | None:
    """The browser that CHROMIUM names, or else one on PATH."""
    named = os.environ.get("CHROMIUM")
    names = [named] if named else ["chromium", "chromium-browser", "google-chrome", "chrome"]
    return next(filter(None, map(shutil.which, names)), None)


class _QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, format: str, *args: object) -> None:
        pass


@contextmanager
def opened(site: Path, chromium: str) -> Iterator[tuple[Page, str]]:
    """Serve the site on the loopback address. Gives a tab, and the site's address with its closing slash."""
    handler = partial(_QuietHandler, directory=str(site))
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server, sync_playwright() as playwright:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            browser = playwright.chromium.launch(
                executable_path=chromium, args=["--disable-gpu", "--disable-quic"]
            )
            yield browser.new_page(), f"http://127.0.0.1:{server.server_port}/"
        finally:
            server.shutdown()


def settle(tab: Page, unfold: bool = False) -> None:
    """Wait until the formulas are set and the fonts are loaded."""
    tab.evaluate(_SETTLE, unfold)


def screens(tab: Page) -> float:
    """The length of the page as it stands."""
    return float(tab.evaluate("document.documentElement.scrollHeight / innerHeight"))
