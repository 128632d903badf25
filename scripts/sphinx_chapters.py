"""A Sphinx extension that gives a notebook, written for JupyterLab, the same meaning in the book.

MyST's directives and roles show as raw text in JupyterLab, so the chapters use none.
"""

import json
from html import escape
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.transforms import SphinxTransform

from epilib.display.drawing.figure import SLIDER
from epilib.pairs import FOLDED, stop_mirroring


def html(text: str) -> nodes.raw:
    return nodes.raw("", text, format="html")


def executed_cells(env: BuildEnvironment) -> list[dict[str, Any]]:
    """The cells of the page that is being read, whose metadata MyST-NB leaves out of the tree."""
    notebook = Path(env.mystnb_config.output_folder, f"{env.docname}.ipynb")  # type: ignore[attr-defined]
    return json.loads(notebook.read_text(encoding="utf-8"))["cells"] if notebook.exists() else []


class FoldSections(SphinxTransform):
    """Fold each solution, and each other section whose heading JupyterLab opens collapsed."""

    default_priority = 200

    def apply(self, **kwargs: object) -> None:
        collapsed = [cell for cell in executed_cells(self.env) if cell["metadata"].get(FOLDED)]
        titles = {"".join(cell["source"]).lstrip("#").strip() for cell in collapsed}
        for section in list(self.document.findall(nodes.section)):
            title, *body = section.children
            if title.astext() == "Solution":
                opening = '<details class="solution"><summary>Solution</summary>'
            elif title.astext() in titles:
                opening = f'<details id="{section["ids"][0]}"><summary>{escape(title.astext())}</summary>'
            else:
                continue
            # Not replace_self, which would hand the section's ids to the raw node.
            section.parent.replace(section, [html(opening), *body, html("</details>")])


class DescribeFigures(SphinxTransform):
    """Take an image's alternative text from its plain form, and join it to its slider and its caption."""

    default_priority = 200

    def apply(self, **kwargs: object) -> None:
        sliders = {
            "".join(output["data"]["text/plain"]): output["metadata"][SLIDER]
            for cell in executed_cells(self.env)
            for output in cell.get("outputs", [])
            if SLIDER in output.get("metadata", {})
        }
        for output in list(self.document.findall(nodes.container)):
            if output.get("nb_element") != "mime_bundle":
                continue
            forms = {form["mime_type"]: form for form in output.children if isinstance(form, nodes.Element)}
            if "image/png" not in forms or "text/plain" not in forms:
                continue
            for image in forms["image/png"].findall(nodes.image):
                image["alt"] = forms["text/plain"].astext()
            siblings, place = output.parent, output.parent.index(output)
            if place + 1 < len(siblings) and "<figcaption" in siblings[place + 1].astext():
                siblings.insert(place + 2, html("</figure>"))
                slider = sliders.get(forms["text/plain"].astext(), "")
                siblings.insert(place, html(f"<figure>{slider}"))


class KeepPunctuation(SphinxTransform):
    """Keep a formula on one line with the brackets and stops that touch it, which a browser would not."""

    default_priority = 200

    def apply(self, **kwargs: object) -> None:
        for formula in list(self.document.findall(nodes.math)):
            line, place = formula.parent, formula.parent.index(formula)
            before, after = (
                str(line[k]) if 0 <= k < len(line) and isinstance(line[k], nodes.Text) else ""
                for k in (place - 1, place + 1)
            )
            head, tail = before.rstrip("("), after.lstrip(").,;:?")
            opening, closing = before.removeprefix(head), after.removesuffix(tail)
            if opening:
                line[place - 1] = nodes.Text(head)
            if closing:
                line[place + 1] = nodes.Text(tail)
            if opening or closing:
                parts = nodes.Text(opening), formula, nodes.Text(closing)
                line[place] = nodes.inline("", "", *parts, classes=["unbroken"])


class LabAnchors(SphinxTransform):
    """Let a link name a heading as JupyterLab does: its text, with hyphens for spaces."""

    default_priority = 200

    def apply(self, **kwargs: object) -> None:
        anchors = getattr(self.document, "myst_slugs", {})
        for line, identifier, title in list(anchors.values()):
            anchors.setdefault(title.replace(" ", "-"), (line, identifier, title))


def anchor_references(app: Sphinx, env: BuildEnvironment) -> None:
    """Let a plain link cite an entry of the bibliography, as `references.md#key`."""
    for citation in env.domaindata["cite"]["citations"]:
        anchors = env.metadata[citation.bibliography_key.docname].setdefault("myst_slugs", {})
        anchors[citation.key] = (0, citation.citation_id, citation.key)


def drop_thebe(app: Sphinx, page: str, template: str, context: dict, doctree: object) -> None:
    """Jupyter Book adds Thebe's unused settings twice, which is a script error on every page."""
    scripts = context["script_files"]
    scripts[:] = [script for script in scripts if "THEBE_JS_URL" not in (script.attributes.get("body") or "")]


def setup(app: Sphinx) -> dict[str, bool]:
    stop_mirroring()
    for transform in (FoldSections, DescribeFigures, KeepPunctuation, LabAnchors):
        app.add_transform(transform)
    # After sphinxcontrib-bibtex, which lists the citations on the same event.
    app.connect("env-updated", anchor_references, priority=900)
    app.connect("html-page-context", drop_thebe)
    return {"parallel_read_safe": True}
