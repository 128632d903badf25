"""Build a few pages from their stored outputs, measure them, and save a picture of each screen.

Links to the pages that are left out do not work, and no warning is given.
"""

import argparse
import shutil
import sys
from pathlib import Path

import yaml
from chromium import SCREEN, find_chromium, opened, screens, settle
from jupyter_book.sphinx import build_sphinx  # type: ignore[import-untyped]

ROOT = Path(__file__).resolve().parents[1]
FOLDER = ROOT / "_build/preview"
PHONE = {"width": 375, "height": 740}


def page_name(name: str) -> str:
    """The page's path with no suffix, from a name such as `dengue` or `claims`."""
    sources = [*(ROOT / "notebooks").glob(f"{name}.ipynb"), *(ROOT / "book").rglob(f"{name}.md")]
    if not sources:
        sys.exit(f"there is no page {name} in notebooks/ or book/")
    return sources[0].relative_to(ROOT).with_suffix("").as_posix()


def build(pages: list[str]) -> Path:
    shutil.rmtree(FOLDER, ignore_errors=True)
    FOLDER.mkdir(parents=True)
    toc = FOLDER / "_toc.yml"
    others = {"chapters": [{"file": page} for page in pages[1:]]} if pages[1:] else {}
    toc.write_text(yaml.safe_dump({"format": "jb-book", "root": pages[0], **others}), encoding="utf-8")
    settings = {
        "external_toc_path": toc.as_posix(),
        "include_patterns": [f"{page}.{suffix}" for page in pages for suffix in ("ipynb", "md")],
        "nb_execution_mode": "off",
        # Jupyter Book expects its command line to have set this.
        "latex_individualpages": False,
    }
    site = FOLDER / "html"
    failure = build_sphinx(
        ROOT, site, path_config=ROOT / "_config.yml", noconfig=True, confoverrides=settings, really_quiet=True
    )
    if failure:
        sys.exit(f"the build failed: {failure}")
    return site


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="+", help="a page's name, such as dengue or claims")
    parser.add_argument("--dark", action="store_true", help="use the dark theme")
    parser.add_argument("--phone", action="store_true", help="use a phone's screen")
    parser.add_argument("--unfold", action="store_true", help="open every fold")
    options = parser.parse_args()
    pages = [page_name(name) for name in options.names]
    chromium = find_chromium() or sys.exit("no browser: install Chromium, or set CHROMIUM to its path")
    size = PHONE if options.phone else SCREEN
    with opened(build(pages), chromium) as (tab, origin):
        tab.set_viewport_size({"width": size["width"], "height": size["height"]})
        tab.emulate_media(color_scheme="dark" if options.dark else "light")
        for page in pages:
            tab.goto(f"{origin}{page}.html")
            settle(tab, unfold=options.unfold)
            length, stem = screens(tab), FOLDER / Path(page).name
            for k in range(int(length) + 1):
                tab.evaluate("(top) => scrollTo({top, behavior: 'instant'})", k * size["height"])
                tab.screenshot(path=f"{stem}-{k + 1:02}.png")
            print(f"{page}: {length:.1f} screens, in {stem}-*.png")


if __name__ == "__main__":
    main()
