"""Hashes of what a build reads, by which it knows whether there is anything to do.

A chapter runs again when its code, its claims, the data, our packages or an installed version
has changed. The site is built again when any of these has changed, or any of its prose.
"""

import hashlib
import sys
from collections.abc import Iterable
from importlib.metadata import distributions
from pathlib import Path

from epilib.core.files import PACKAGE
from epitools.site.chapters import Chapter, find_chapters

_BUILT = {"_build", "__pycache__", ".ipynb_checkpoints"}


def chapter_hash(chapter: Chapter, root: Path, code: str) -> str:
    """Sum up what decides a chapter's outputs. ``code`` is the fingerprint of its code cells.

    Any file in notebooks/ that belongs to no chapter counts as data. The external sets need not
    be read, since data/external.toml has their checksums.
    """
    left_out = set()
    for other in find_chapters(root):
        left_out.update([other.source, other.stored, other.source.with_suffix(".toml")])
    left_out.discard(root / "notebooks" / f"{chapter.name}.toml")
    files = [path for path in files_under(root, "data", "notebooks") if path not in left_out]
    # An editor keeps a hidden file beside the one that is open.
    return digest(root, _visible(files), code, _software())


def site_hash(root: Path, *settings: str) -> str:
    """Sum up all the book's sources, and some ``settings`` of the build."""
    return digest(root, files_under(root, "book", "data", "notebooks"), _software(), *settings)


def digest(folder: Path, files: Iterable[Path], *extras: str) -> str:
    """Return a hash of the names and contents of files under ``folder``, and of some texts."""
    total = hashlib.sha256("\0".join(extras).encode())
    for path in sorted(files):
        total.update(path.relative_to(folder).as_posix().encode())
        total.update(hashlib.sha256(path.read_bytes()).digest())
    return total.hexdigest()[:20]


def files_under(root: Path, *folders: str) -> list[Path]:
    """List the files in some ``folders`` of ``root``, apart from those that a program builds."""
    paths = [path for folder in folders for path in (root / folder).rglob("*")]
    return [p for p in paths if _BUILT.isdisjoint(p.relative_to(root).parts) and p.is_file()]


def _visible(files: Iterable[Path]) -> list[Path]:
    """Leave out the files whose names start with a dot."""
    return [path for path in files if not path.name.startswith(".")]


def _software() -> str:
    """Sum up our two packages, and the versions of Python and of every installed library."""
    # Each of these texts holds a library's name and version. To parse them all would be slow.
    libraries = {d.read_text("METADATA") or d.read_text("PKG-INFO") or "" for d in distributions()}
    ours = _visible(files_under(PACKAGE.parent, "epilib", "epitools"))
    return digest(PACKAGE.parent, ours, sys.version, *sorted(libraries))
