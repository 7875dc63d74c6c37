"""Building the book from cold and again, and the size of the site."""

import sys
import tempfile
from pathlib import Path

from epilib.core.files import ROOT
from epitools.site.chapters import find_chapters
from tests.benchmarks.rows import SECONDS, Row
from tests.benchmarks.timing import process

BUILD = "import sys, pathlib, epitools.site.build as b; b.build(*map(pathlib.Path, sys.argv[1:]))"


def measure():
    with tempfile.TemporaryDirectory() as folder:
        site, cache = Path(folder) / "site", Path(folder) / "cache"
        cold, warm = (process(sys.executable, "-c", BUILD, ROOT, site, cache)[0] for _ in range(2))
        size = sum(path.stat().st_size for path in site.rglob("*") if path.is_file()) / 1e6
    stored = sum(bool(chapter.absent_data()) for chapter in find_chapters(ROOT))
    detail = f" ({stored} chapters not executed, for lack of data)" if stored else ""
    yield Row(f"`epilib book`, from cold{detail}", f"{cold:.0f}", columns=SECONDS)
    yield Row("`epilib book`, when nothing changed", f"{warm:.1f}", columns=SECONDS)
    yield Row("The site's size", f"{size:.0f} MB")
