"""Turn an executed chapter into the notebook that becomes its page, and gather its claims.

The outputs of ``epilib.chapter`` become Markdown cells: prose, figures and boxes of claims. Code,
raw cells and every other output stay in cells of their own kind, and myst-nb renders them as it
does in any Jupyter Book. So one cell of the chapter may become several cells of the page.
"""

import base64
import json
import mimetypes
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any
from urllib.parse import quote

from markdown_it import MarkdownIt
from nbformat import NotebookNode

from epilib.chapter import live_view
from epilib.chapter.claims import Claim
from epilib.core.errors import EpilibError
from epitools.site.cells import (
    details_of,
    fold_title,
    is_label,
    is_solution,
    tags_of,
    without_removed,
)
from epitools.site.links import for_site
from epitools.site.notebooks import name_cell
from epitools.site.structure import check_structure
from epitools.site.templates import render

#: Sphinx knows only line numbers, so myst-nb calls line 2 of cell 3 "line 30002".
LINES_PER_CELL = 10_000
#: The page makes its own folds, which look the same for every kind of content.
_FOLDING_TAGS = {"hide-cell", "hide-input", "hide-output"}
#: The theme styles a cell that has one of these tags, by a class such as "tag_margin".
_LAYOUT_TAGS = {"full-width", "full_width", "margin", "scroll-output", "output_scroll"}
#: So many boxes of claims in a row would bury the lesson. They are folded, under a table.
_MANY_BOXES = 3
#: The paragraph in which a chapter says what to read first.
_NEEDS = re.compile(r"^\*\*Before you start\.\*\*(.+(?:\n.+)*)", re.MULTILINE)


@dataclass
class Page:
    """A chapter's page.

    ``needs`` says what to read first, in the chapter's own words. ``files`` maps paths in the
    book's source folder to their contents.
    """

    name: str
    title: str = ""
    needs: str = ""
    files: dict[str, bytes] = field(default_factory=dict)
    claims: list[Claim] = field(default_factory=list)
    findings: list[dict[str, Any]] = field(default_factory=list)
    figures: dict[str, dict[str, Any]] = field(default_factory=dict)
    notebook: NotebookNode = field(default_factory=NotebookNode)

    @property
    def download(self) -> str:
        """The path, in the source folder, of the notebook that the page offers for download."""
        return f"_generated/notebooks/{self.name}.ipynb"

    @property
    def download_without_solutions(self) -> str:
        """The path of the same notebook without its solutions, for a lecturer to hand out."""
        return f"_generated/notebooks/{self.name}_without_solutions.ipynb"

    @property
    def has_solutions(self) -> bool:
        """Whether any of the chapter's cells is a solution."""
        return any(map(is_solution, self.notebook.cells))


def write_page(name: str, notebook: NotebookNode, notice: str = "", foot: str = "") -> Page:
    """Write the page of one chapter. ``notice`` stands under its title, and ``foot`` at its end."""
    check_structure(name, notebook)
    page = Page(name, notebook=notebook)
    writer = _Writer(page, notice)
    # The neighbouring cells of one solution, its argument and its code, share a fold.
    for solves, run in groupby(enumerate(notebook.cells), lambda pair: is_solution(pair[1])):
        with writer.fold("Solution" if solves else "", "solution"):
            for index, _ in run:
                writer.write_cell(index)
    writer.write_foot(foot)
    if not page.title:
        raise EpilibError(
            f"Chapter {name} has no title. Add a Markdown cell such as `# My title` at its top."
        )
    page.files[f"{name}.ipynb"] = writer.notebook()
    return page


class _Writer:
    """Collects the cells of a page, each with the number of the chapter's cell that it came from.

    Claims and checks that stand next to each other are shown together, so they wait, with their
    code, until something else is written.
    """

    def __init__(self, page: Page, notice: str) -> None:
        self.page, self.notice = page, notice
        self.cells: list[dict[str, Any]] = []
        self.origin: dict[str, Any] = {"number": 1, "label": name_cell(page.notebook, 0)}
        self.waiting_claims: list[Claim] = []
        self.waiting_checks: list[dict[str, Any]] = []
        self.waiting_code: list[str] = []

    def notebook(self) -> bytes:
        """Return the page as the text of a notebook."""
        metadata = {
            "kernelspec": {"name": "python3", "display_name": "Python 3"},
            "language_info": {"name": "python", "pygments_lexer": "ipython3"},
            "source_map": [LINES_PER_CELL * c["metadata"]["origin"]["number"] for c in self.cells],
            "myst": self.page.notebook.metadata.get("myst", {}),
        }
        notebook = {"cells": self.cells, "metadata": metadata, "nbformat": 4, "nbformat_minor": 4}
        return json.dumps(notebook).encode()

    def write_cell(self, index: int) -> None:
        """Write one cell of the chapter."""
        original = self.page.notebook.cells[index]
        self.origin = {"number": index + 1, "label": name_cell(self.page.notebook, index)}
        cell, tags = without_removed(original), tags_of(original)
        if "remove-output" in tags:  # what it glued may still be pasted elsewhere
            glued = [output for output in original.get("outputs", []) if _is_glued(output)]
            if glued:
                self._add("code", "", {"tags": ["remove-cell"]}, glued)
        if is_label(cell) or not (cell.source or cell.get("outputs")):
            return
        if cell.cell_type == "code":
            self._code_cell(cell)
            return
        with self.fold("Show this cell" if "hide-cell" in tags else ""):
            if cell.cell_type == "markdown":
                self._text_cell(cell)
            else:  # a raw cell. myst-nb would drop one that names no format, so it becomes text.
                kind = cell.metadata.get("format") or cell.metadata.get("raw_mimetype")
                self._add("raw", cell.source, {"format": kind or "text/plain"})

    def _text_cell(self, cell: NotebookNode) -> None:
        """Write a Markdown cell. The one with the title also gets the notice and the download."""
        text = for_site(cell.source, self.page.name)
        for name, contents in cell.get("attachments", {}).items():
            path = self._keep_attachment(contents)
            for spelling in (name, quote(name)):
                text = text.replace(f"attachment:{spelling}", f"/{path}")
        if needs := _NEEDS.search(text):
            self.page.needs = " ".join(needs[1].split())
        title, end_of_title = _find_title(text)
        if "hide-cell" in tags_of(cell):
            # In a container a heading starts no section, which would reach beyond the fold.
            self._markdown(f"::::::::{{container}}\n\n{text}\n::::::::")
        elif title and not self.page.title:
            self.page.title = title
            lines = text.split("\n")
            if self.notice:
                lines.insert(end_of_title, f"\n:::{{warning}}\n{self.notice}\n:::\n")
            self._markdown("\n".join(lines))
            self._markdown(render("downloads.md", page=self.page))
        else:
            self._markdown(text)

    def _keep_attachment(self, contents: dict[str, str]) -> str:
        """Make a file of a picture that was pasted into a cell, and return its path."""
        kind, data = next(iter(contents.items()))
        suffix = mimetypes.guess_extension(kind)
        path = f"figures/{self.page.name}-{len(self.page.files)}{suffix}"
        is_svg_text = data.lstrip().startswith("<")
        self.page.files[path] = data.encode() if is_svg_text else base64.b64decode(data)
        return path

    def _code_cell(self, cell: NotebookNode) -> None:
        """Write a code cell and its outputs. Of a computed sentence, only the words are shown."""
        tags = tags_of(cell)
        if "check" in tags and "hide-cell" not in tags:
            self._outputs(cell)
            if self.waiting_claims or self.waiting_checks:
                self.waiting_code.append(cell.source)
            return
        with self.fold("Show this cell" if "hide-cell" in tags else ""):
            if cell.source and "sentence" not in tags:
                with self.fold(fold_title(cell)):
                    self._add("code", cell.source, _settings(cell))
            with self.fold("Output" if "hide-output" in tags and cell.outputs else ""):
                self._outputs(cell)

    def _outputs(self, cell: NotebookNode) -> None:
        """Write a cell's outputs in their order. Each run of ordinary ones goes to myst-nb."""
        layout = " ".join(f"tag_{tag}" for tag in sorted(tags_of(cell) & _LAYOUT_TAGS))
        for is_ours, outputs in groupby(_streams_joined(cell.outputs), _is_ours):
            if not is_ours:  # myst-nb skips a cell that has no source, so it gets a hidden one
                self._add("code", "#", _settings(cell, "remove-input"), list(outputs))
                continue
            if layout:
                self._html(f'<div class="cell {layout}"><div class="cell_output">')
            for output in outputs:
                self._our_output(output)
            if layout:
                self._html("</div></div>")

    def _our_output(self, output: NotebookNode) -> None:
        """Write an output of ``epilib.chapter``, or any other that is Markdown."""
        page, details = self.page, details_of(output)
        match details["role"]:
            case "figure":
                path = f"figures/{details['name']}.png"
                page.files[path] = base64.b64decode(output.data["image/png"])
                page.figures[details["name"]] = details
                self._markdown(render("figure.md", path=path, **details))
            case "caption":  # the figure has it already
                pass
            case "claim":
                page.claims.append(Claim(**details["claim"]))
                self.waiting_claims.append(page.claims[-1])
            case "check":
                self.waiting_checks.append(details)
            case "live":
                self._html(live_view.for_site(details))
            case "ledger":
                if page.claims:
                    self._html(render("ledger.html", claims=page.claims))
            case role:
                if role == "finding":
                    page.findings.append(details | {"text": for_site(details["text"], page.name)})
                self._markdown(for_site(output.data["text/markdown"], page.name))

    def write_foot(self, foot: str) -> None:
        """End the page with this Markdown, after any claims and checks that were waiting."""
        self._markdown(foot)

    def _write_checks(self) -> None:
        """Write the waiting claims and checks. Their code is folded behind the last of them."""
        claims, checks, code = self.waiting_claims, self.waiting_checks, self.waiting_code
        self.waiting_claims, self.waiting_checks, self.waiting_code = [], [], []
        held = [claim for claim in claims if claim.holds]
        disputed = [claim for claim in claims if not claim.holds]
        if held:
            with self.fold(render("summary.html", claims=held), "held"):
                self._boxes(held)
                self._listing([] if checks or disputed else code)
        if checks:
            with self.fold(render("check.html", checks=checks), "check"):
                self._listing([] if disputed else code)
        if disputed:
            are_many = len(disputed) >= _MANY_BOXES
            if are_many:
                self._html(render("verdicts.html", claims=disputed))
            with self.fold("The evidence for these verdicts" if are_many else "", "held"):
                self._boxes(disputed)
            with self.fold("How this is judged" if code else ""):
                self._html("".join(f'<span id="{c.anchor}-code"></span>' for c in disputed))
                self._listing(code)

    def _boxes(self, claims: Sequence[Claim]) -> None:
        """Write a box for each claim."""
        for claim in claims:
            self._html(render("claim.html", claim=claim))

    def _listing(self, sources: Sequence[str]) -> None:
        """Write the code of some cells as one, if there is any."""
        if any(sources):
            self._add("code", "\n\n".join(sources))

    @contextmanager
    def fold(self, title: str, kind: str = "code") -> Iterator[None]:
        """Fold what is written meanwhile behind a line, which opens. No title means no fold."""
        if title:
            line = " ".join(title.split())
            self._markdown(f'<details class="fold {kind}"><summary>{line}</summary>')
        yield
        if title:
            self._markdown("</details>")

    def _html(self, html: str) -> None:
        """Write HTML, which MyST must not read as Markdown."""
        self._markdown(f"```{{raw}} html\n{html}\n```")

    def _markdown(self, text: str) -> None:
        """Write MyST Markdown."""
        self._add("markdown", text)

    def _add(
        self,
        kind: str,
        source: str,
        settings: dict[str, Any] | None = None,
        outputs: Sequence[NotebookNode] = (),
    ) -> None:
        """Add a cell to the page, after any claims and checks that were waiting."""
        if self.waiting_claims or self.waiting_checks:
            self._write_checks()
        metadata = {**(settings or {}), "origin": self.origin}
        cell: dict[str, Any] = {"cell_type": kind, "source": source, "metadata": metadata}
        if kind == "code":
            cell |= {"outputs": outputs, "execution_count": None}
        self.cells.append(cell)


def _find_title(markdown: str) -> tuple[str, int]:
    """Return the first heading of the top level, if there is one, and the line that follows it."""
    tokens = MarkdownIt().parse(markdown)
    for n, token in enumerate(tokens):
        if token.tag == "h1" and token.map:
            return tokens[n + 1].content, token.map[1]
    return "", 0


def _settings(cell: NotebookNode, *more_tags: str) -> dict[str, Any]:
    """Return the metadata that myst-nb acts on, such as the tags for scrolling and for width."""
    tags = (tags_of(cell) - _FOLDING_TAGS) | set(more_tags)
    return {"tags": sorted(tags), "mystnb": cell.metadata.get("mystnb", {})}


def _streams_joined(outputs: Sequence[NotebookNode]) -> list[NotebookNode]:
    """Join the pieces in which printed text arrives. myst-nb's option for this adds line breaks."""
    joined: list[NotebookNode] = []
    for output in outputs:
        if output.output_type == "stream" and joined and joined[-1].get("name") == output.name:
            joined[-1] = NotebookNode(output, text=joined[-1].text + output.text)
        else:
            joined.append(output)
    return joined


def _is_glued(output: NotebookNode) -> bool:
    """Tell whether an output is a value that myst-nb's ``glue`` stored."""
    return "scrapbook" in output.get("metadata", {})


def _is_ours(output: NotebookNode) -> bool:
    """Tell whether we write this output ourselves. Markdown needs its links converted."""
    is_markdown = "text/markdown" in output.get("data", {}) and not _is_glued(output)
    return is_markdown or details_of(output)["role"] == "figure"
