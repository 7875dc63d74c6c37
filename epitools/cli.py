"""The ``epilib`` command: what each subcommand does, and how a failure is reported.

Its options are declared in arguments.py. Each subcommand imports what it needs only when it runs,
so that ``epilib --help`` does not wait for NumPy, pandas or SymPy.
"""

import atexit
import errno
import gc
import io
import os
import sys
from argparse import Namespace
from collections.abc import Sequence
from dataclasses import fields
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from epilib.core.errors import EpilibError
from epilib.core.files import CACHE, INSTALLED, ROOT
from epilib.core.messages import Message, translated
from epilib.rt.serial_intervals import INTERVALS
from epitools.arguments import REPORT_INTERVAL, make_parser
from epitools.reading.options import Options

#: What it takes to execute a notebook.
_NOTEBOOK_TOOLS = ("ipykernel", "jinja2", "jupytext", "papermill")
#: The statuses by which a shell knows a command that was stopped by Ctrl-C, or by a closed pipe.
_INTERRUPTED, _PIPE_CLOSED = 130, 141


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command and return its status. Bad input gives a message and 1, not a traceback."""
    arguments = make_parser().parse_args(argv)
    if argv is None:
        # As a program of its own, it need not keep searching the loaded libraries for garbage.
        gc.set_threshold(50_000)
        atexit.register(gc.freeze)
    try:
        _COMMANDS[arguments.command](arguments)
        sys.stdout.flush()
    except (EpilibError, OSError) as error:
        if _is_closed_pipe(error):
            # Python would fail again as it exits, on flushing what is left, so that is thrown away.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return _PIPE_CLOSED
        text = translated(error, getattr(arguments, "lang", "en"))
        print(f"epilib: error: {text}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("epilib: interrupted", file=sys.stderr)
        return _INTERRUPTED
    return 0


def _is_closed_pipe(error: Exception) -> bool:
    """Tell whether a program such as ``head`` has stopped reading our output."""
    # Windows may call that an invalid argument, as it does a file's name that it cannot take.
    if sys.platform == "win32" and isinstance(error, OSError) and error.errno == errno.EINVAL:
        return error.filename is None
    return isinstance(error, BrokenPipeError)


def _cases(arguments: Namespace) -> None:
    """Print a case file as it is read."""
    from epitools.reading.reader import read_cases

    file = read_cases(arguments.file, **_reading_options(arguments))
    _print_notes(file.notes, arguments.lang)
    file.cases.to_csv(sys.stdout, lineterminator="\n")


def _rt(arguments: Namespace) -> None:
    """Print the reproduction number over time of a case file."""
    mean, sd, _ = _serial_interval(arguments)
    from epitools.report.case_rt import rt_of_file, without_last_days
    from epitools.report.late import read_outbreak

    options = _reading_options(arguments)
    file = read_outbreak(arguments.file, arguments.report_date_column, **options)
    file = without_last_days(file, arguments.incomplete_days)
    _print_notes(file.notes, arguments.lang)
    si_errors = {"si_mean_sd": arguments.si_mean_sd, "si_sd_sd": arguments.si_sd_sd}
    table = rt_of_file(file, mean, sd, arguments.window, noise=arguments.noise, **si_errors)

    notes = _interval_notes(arguments)
    if file.imported is not None:
        notes.append(Message("imported"))
    if arguments.noise == "poisson":
        notes.append(Message("poisson"))
    if flagged := (table["flag"] != "").sum():
        notes.append(Message("flagged", count=flagged, total=len(table)))
    _print_notes(notes, arguments.lang)
    table.to_csv(sys.stdout, index=False, lineterminator="\n", float_format="%.12g")


def _trends(arguments: Namespace) -> None:
    """Print a row for each place of a case file: is it growing?"""
    settings = _settings(arguments)
    from epitools.report.conclusion import conclusions_csv
    from epitools.report.trends import find_trends

    trends = find_trends(arguments.file, settings)
    _print_notes([*trends.notes, *_interval_notes(arguments)], arguments.lang)
    if isinstance(sys.stdout, io.TextIOWrapper):  # Windows's own encoding lacks many places' names
        sys.stdout.reconfigure(encoding="utf-8")
    print(conclusions_csv(trends.rows, arguments.lang), end="")


def _report(arguments: Namespace) -> None:
    """Write the report on one series of a case file, or on all of its places."""
    file, out, settings = arguments.file, arguments.out, _settings(arguments)
    _need_extra("report", _NOTEBOOK_TOOLS if arguments.notebook else ["jinja2"])
    if arguments.all_places:
        if file is None or arguments.notebook:
            raise EpilibError(Message("all_places_needs"))
        from epitools.report.trends_page import write_trends

        write_trends(file, out, settings, arguments.tables, _interval_notes(arguments))
    else:
        from epitools.report.page import write_report

        write_report(file, out, settings, arguments.tables, arguments.notebook)


def _book(arguments: Namespace) -> None:
    """Build the site. A checkout keeps its working files itself; a wheel uses the user's cache."""
    need_book_tools()
    from epitools.site.build import build

    work = CACHE if INSTALLED else ROOT / "book" / "_build"
    usual_out = Path("site") if INSTALLED else work / "html"
    build(ROOT, arguments.out or usual_out, work / "executed", stored=arguments.stored)


def _refresh(arguments: Namespace) -> None:
    """Execute chapters, and store their outputs in the checkout."""
    need_book_tools()
    if INSTALLED:
        raise EpilibError(
            "This epilib is an installed copy, which cannot rewrite a checkout's chapters. In the "
            "checkout's top folder, type `python -m epilib` in the place of `epilib`, which runs "
            "the checkout's own code. Or install it with `pip install -e .`."
        )
    from epitools.site.chapters import find_chapters
    from epitools.site.execution import refresh

    refresh(find_chapters(ROOT, arguments.chapters))


def _download(arguments: Namespace) -> None:
    """Fetch the external data sets."""
    from epilib.papers.datasets import download, registry

    for path in download(registry()):
        print(f"{path}: checksum correct")


_COMMANDS = {
    "cases": _cases,
    "rt": _rt,
    "trends": _trends,
    "report": _report,
    "book": _book,
    "refresh": _refresh,
    "data": _download,
}


def need_book_tools() -> None:
    """Stop, with the remedy, unless the packages that build the book are installed."""
    _need_extra("book", (*_NOTEBOOK_TOOLS, "jupyter_book"))


def _need_extra(extra: str, modules: Sequence[str]) -> None:
    """Stop, and name the optional extra to install, if any of ``modules`` is absent."""
    if not all(find_spec(module) for module in modules):
        raise EpilibError(
            f'This command needs the extra "{extra}": pip install ".[{extra}]" in a clone.'
        )


def _reading_options(arguments: Namespace) -> dict[str, Any]:
    """Pick out the arguments that go to ``read_cases``."""
    return {option.name: getattr(arguments, option.name) for option in fields(Options)}


def _settings(arguments: Namespace) -> dict[str, Any]:
    """Gather the settings of a report, which are also those of the trends."""
    mean, sd, citation = _serial_interval(arguments)
    settings: dict[str, Any] = {"si_mean": mean, "si_sd": sd, "si_source": citation}
    for name in ("window", "si_mean_sd", "si_sd_sd", "incomplete_days", "report_date_column"):
        settings[name] = getattr(arguments, name)
    return settings | {"language": arguments.lang, "options": _reading_options(arguments)}


def _serial_interval(arguments: Namespace) -> tuple[float, float, str]:
    """Return the serial interval's mean and sd, and its citation if it was chosen by name."""
    mean_and_sd = (arguments.si_mean, arguments.si_sd)
    name = arguments.si or (None if arguments.command == "rt" else REPORT_INTERVAL)
    if name and mean_and_sd == (None, None):
        return INTERVALS[name]
    if arguments.si or None in mean_and_sd:
        raise EpilibError(Message("no_si", names=", ".join(INTERVALS)))
    return arguments.si_mean, arguments.si_sd, ""


def _interval_notes(arguments: Namespace) -> list[Message]:
    """Say which serial interval is used, where it was measured, and if it was only assumed."""
    mean, sd, citation = _serial_interval(arguments)
    notes = [Message("si_used", mean=mean, sd=sd, source=f" ({citation})" if citation else "")]
    if citation:
        notes.append(Message(f"si_{arguments.si or REPORT_INTERVAL}"))
    if citation and not arguments.si:
        notes.insert(0, Message("si_assumed", name=REPORT_INTERVAL))
    return notes


def _print_notes(notes: Sequence[Message], language: str) -> None:
    """Print notes on standard error, so that standard output holds only the table."""
    for note in notes:
        print(f"note: {note.to(language)}", file=sys.stderr)
