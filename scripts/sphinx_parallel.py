"""A Sphinx extension that reads several pages at once, and so executes several notebooks at once."""

import os

import sphinx.builders
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment

_MOST_PROCESSES = 4
#: These keep nothing from one page to the next in an HTML build, but do not say that they are safe.
_UNDECLARED = ("sphinx-mathjax-offline", "sphinx_multitoc_numbering", "sphinx_jupyterbook_latex")


def read_in_parallel(app: Sphinx, env: BuildEnvironment, pages: list[str]) -> None:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    app.parallel = min(cores, _MOST_PROCESSES)
    for name in _UNDECLARED:
        if name in app.extensions:
            app.extensions[name].parallel_read_safe = True
    # Sphinx would hand out ten pages at a time, and so nearly every notebook to one process.
    sphinx.builders.make_chunks = lambda pages, processes: [[page] for page in pages]  # type: ignore[assignment, misc]
    # Its queue is served from the end, where the longest chapters should therefore be.
    pages.sort(key=lambda page: os.path.getsize(env.doc2path(page)))


def write_in_turn(app: Sphinx, env: BuildEnvironment) -> None:
    app.parallel = 1


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("env-before-read-docs", read_in_parallel)
    app.connect("env-updated", write_in_turn)
    return {"parallel_read_safe": True}
