"""The command line. Heavy imports wait until a command runs, so that --help is quick."""

import argparse
import sys
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path

from epilib.errors import EpilibError
from epilib.files import CACHE, INSTALLED, ROOT


def need_book_tools() -> None:
    if not all(map(find_spec, ("papermill", "jupytext", "jupyter_book"))):
        raise EpilibError('This command needs the extra "book": pip install ".[book]" in a clone.')


def _book(arguments: argparse.Namespace) -> None:
    need_book_tools()
    from epilib.site.build import build

    work = CACHE if INSTALLED else ROOT / "book" / "_build"
    out = arguments.out or (Path("site") if INSTALLED else work / "html")
    build(ROOT, out, work / "executed", stored=arguments.stored)


def _refresh(arguments: argparse.Namespace) -> None:
    need_book_tools()
    if INSTALLED:
        raise EpilibError("refresh rewrites the book's sources, so it needs a checkout.")
    from epilib.site.chapters import find_chapters
    from epilib.site.execution import refresh

    refresh(find_chapters(ROOT, arguments.chapters))


def _download(arguments: argparse.Namespace) -> None:
    from epilib.datasets import download, registry

    for path in download(registry()):
        print(f"{path}: checksum correct")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="epilib", description="Build the book, or use its methods on your own case counts."
    )
    commands = parser.add_subparsers(title="commands", required=True, metavar="COMMAND")

    book = commands.add_parser("book", help="execute what changed and build the site")
    book.add_argument(
        "--out",
        type=Path,
        metavar="DIR",
        help="the site's folder (default: book/_build/html in a checkout, otherwise site)",
    )
    book.add_argument("--stored", action="store_true", help="use stored outputs; execute nothing")
    book.set_defaults(run=_book)

    refresh = commands.add_parser("refresh", help="rewrite the notebooks' stored outputs")
    refresh.add_argument("chapters", nargs="*", help="parts of chapter names (default: all)")
    refresh.set_defaults(run=_refresh)

    data = commands.add_parser("data", help="manage the external data sets")
    actions = data.add_subparsers(required=True, metavar="ACTION")
    fetch = actions.add_parser("download", help="fetch them and check their sums")
    fetch.set_defaults(run=_download)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command. A fault in the input is a message and status 1, not a traceback."""
    arguments = _parser().parse_args(argv)
    try:
        arguments.run(arguments)
    except (EpilibError, OSError) as error:
        print(f"epilib: error: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("epilib: interrupted", file=sys.stderr)
        return 130
    return 0
