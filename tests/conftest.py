"""Let the library's tests run quickly, and where the book's toolchain is not installed."""

import gc
from importlib.util import find_spec

# SymPy makes many small objects, and at the default the search for cycles takes a tenth of the run.
gc.set_threshold(200_000)

collect_ignore = [] if find_spec("jupyter_book") else ["book"]


def pytest_report_header() -> list[str]:
    return ["tests/book is left out: the book's toolchain is not installed"] if collect_ignore else []
