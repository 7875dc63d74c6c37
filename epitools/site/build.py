"""Execute what changed, run Jupyter Book, and put the site in place."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from epilib.core.errors import EpilibError
from epitools.site import output
from epitools.site.addresses import find_addresses
from epitools.site.chapters import find_chapters, progress
from epitools.site.complaints import complaints
from epitools.site.inputs import digest, files_under, site_hash
from epitools.site.kernel import LAZY_COLLECTOR, PLAIN_SETTINGS
from epitools.site.sources import chapter_pages, source_files, write_files

STAMP = output.STAMP


def build(root: Path, out: Path, cache: Path, *, stored: bool = False) -> None:
    """Build the book under ``root`` into ``out``. A failure leaves an earlier site as it was."""
    out = out.resolve()
    output.refuse_foreign(out)
    sources = _sources_hash(root, stored)
    if output.is_current(out, _with_runs(sources, cache)):
        progress(f"Nothing changed: {out / 'index.html'}")
        return
    files = source_files(root, chapter_pages(root, None if stored else cache))
    progress("Building the site")
    out.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=out.parent, prefix=".epilib-") as scratch:
        html = run_jupyter_book(files, Path(scratch))
        if _sources_hash(root, stored) != sources:
            sources = "edited during the build, so the next one must not be skipped"
        output.install(html, out, Path(scratch) / "earlier", _with_runs(sources, cache))
    progress(f"Built {out / 'index.html'}")


def _sources_hash(root: Path, stored: bool) -> str:
    """Sum up the sources, the book's web addresses, and which chapters can be executed."""
    addresses = find_addresses((root / "book" / "_config.yml").read_bytes())
    absent = "all stored" if stored else [chapter.absent_data() for chapter in find_chapters(root)]
    return site_hash(root, str(addresses), str(absent))


def _with_runs(sources: str, cache: Path) -> str:
    """Add the remembered runs to a hash, so that a chapter runs again if its run is deleted."""
    return digest(cache, files_under(cache, "."), sources)


def run_jupyter_book(files: dict[str, bytes], scratch: Path) -> Path:
    """Build with warnings as errors, and return the folder of HTML."""
    source = scratch.resolve() / "book"
    write_files(files, source)
    script = f"{LAZY_COLLECTOR}; from jupyter_book.cli.main import main; main()"
    command = [sys.executable, "-X", "utf8", "-c", script, "build", str(source)]
    command += ["--warningiserror", "--keep-going", "--quiet"]
    run = subprocess.run(command, capture_output=True, env=os.environ | PLAIN_SETTINGS, check=False)
    if run.returncode:
        faults = complaints(run.stderr.decode(errors="replace"), source, files)
        raise EpilibError("\n".join(["Jupyter Book refused the pages:", *faults]))
    return source / "_build" / "html"
