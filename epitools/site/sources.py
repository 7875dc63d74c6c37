"""Assemble the folder that Jupyter Book reads: the book's own pages, and one for each chapter."""

import json
import re
from collections.abc import Sequence
from importlib.metadata import distribution
from pathlib import Path

from epilib.core.errors import EpilibError
from epilib.core.files import PACKAGE
from epitools.site import addresses, redirects, scorecard
from epitools.site.audit import STORED, audit_table, published_csv, read_changes
from epitools.site.chapters import find_chapters
from epitools.site.download import downloads
from epitools.site.execution import executed, progress
from epitools.site.guide import signposts
from epitools.site.inputs import files_under
from epitools.site.links import SOURCES, for_site
from epitools.site.pages import Page, write_page
from epitools.site.templates import render

#: Scripts that the site serves itself: (distribution, file in it).
_VENDORED = (
    ("sphinx-mathjax-offline", "sphinx-mathjax-offline/static/mathjax/tex-svg-full.js"),
    ("uplot-python", "uplot/static/uPlot.iife.js"),
    ("uplot-python", "uplot/static/uPlot.min.css"),
)
#: Sphinx would take a file with one of these suffixes for a page.
_PAGE_SUFFIXES = (".ipynb", ".md", ".rst")


def chapter_pages(root: Path, cache: Path | None) -> list[Page]:
    """Write each chapter's page. Without a ``cache`` for executed notebooks, none is executed."""
    chapters, notices = find_chapters(root), {}
    for chapter in chapters:
        if cache is None:
            notices[chapter] = "This page shows stored outputs: this build executed nothing."
        elif absent := ", ".join(chapter.absent_data()):
            progress(f"{chapter.name}: {absent} absent, so its stored outputs are published")
            notices[chapter] = (
                f"This page shows stored outputs. It was not executed in this build, because "
                f"`{absent}` was absent. Run `epilib data download` and build again to execute it."
            )
    fresh = executed([c for c in chapters if c not in notices], root, cache) if cache else {}
    pages, feet = [], signposts(root)
    for c in chapters:
        notebook = c.read_stored() if c in notices else fresh[c.name]
        pages.append(write_page(c.name, notebook, notices.get(c, ""), feet.get(c.name, "")))
    return pages


def source_files(root: Path, pages: Sequence[Page]) -> dict[str, bytes]:
    """Gather everything that Jupyter Book reads, by its path in the source folder."""
    # Pictures and other files beside a notebook keep their place beside its page.
    files = _read_folder(root / "notebooks", leaving_out=_PAGE_SUFFIXES)
    files |= _read_folder(root / "book")
    for name in [name for name in files if name.endswith(".md")]:
        files[name] = for_site(files[name].decode(), name, "book").encode()
    files["_generated/data.md"] = (root / "data" / "README.md").read_bytes()
    for package, name in _VENDORED:
        script = Path(str(distribution(package).locate_file(name)))
        files[f"_extra/_static/vendor/{script.name}"] = script.read_bytes()
    for page in pages:
        if clash := files.keys() & page.files.keys():
            raise EpilibError(f"Chapter {page.name} reuses the name {min(clash)}.")
        files |= page.files
    files |= _linked_modules(files)
    known = addresses.find_addresses(files["_config.yml"])
    files[addresses.FILE] = json.dumps(known).encode()
    for page in pages:
        files |= downloads(page, known, files)
    files |= redirects.redirects(files.get(redirects.TABLE, b""), pages)
    return files | _verdict_files(files, pages)


def _read_folder(folder: Path, leaving_out: Sequence[str] = ()) -> dict[str, bytes]:
    """Read the files under ``folder``, except built ones and those with a suffix to leave out."""
    paths = [path for path in files_under(folder, ".") if path.suffix not in leaving_out]
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


def _linked_modules(files: dict[str, bytes]) -> dict[str, bytes]:
    """Write a page with the code of each module of epilib that another page links to."""
    texts = b"".join(files[name] for name in files if name.endswith(_PAGE_SUFFIXES)).decode()
    pages = {}
    for module in set(re.findall(rf"\(/{SOURCES}/([\w/]+)\.md", texts)):
        path = PACKAGE.parent / f"{module}.py"
        if path.exists():  # or else Sphinx names the broken link
            page = render("source.md", name=module.replace("/", "."), code=path.read_text("utf-8"))
            pages[f"{SOURCES}/{module}.md"] = page.encode()
    return pages


def _verdict_files(files: dict[str, bytes], pages: Sequence[Page]) -> dict[str, bytes]:
    """Write what the claims add up to: claims.csv, the scorecard's parts and the audit's table."""
    toc = files["_toc.yml"].decode()
    in_order = sorted(pages, key=lambda page: toc.find(page.name.split("/")[0] + "/"))
    verdicts = scorecard.fragments(in_order)
    verdicts["_extra/claims.csv"] = scorecard.claims_csv(pages)
    if table := files.get(STORED.name):
        changes = read_changes(table.decode())
        verdicts["_extra/audit.csv"] = published_csv(pages, changes)
        verdicts["_generated/audit.html"] = audit_table(in_order, changes).encode()
    return verdicts


def write_files(files: dict[str, bytes], folder: Path) -> None:
    """Write the gathered files into ``folder``."""
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
