"""The subcommands and options of the ``epilib`` command, with their help. cli.py runs them."""

import argparse
from pathlib import Path
from typing import NoReturn

from epilib.core.messages import LANGUAGES
from epilib.rt.serial_intervals import INTERVALS
from epitools.reading.options import add_options

#: The serial interval that the report and the trends assume if they are given none.
REPORT_INTERVAL = "madewell2022"


def _add_file_options(command: argparse.ArgumentParser, nargs: str | None = None) -> None:
    """Add the case file, and the options that say how to read it."""
    command.add_argument(
        "file", metavar="FILE", nargs=nargs, help="case counts, as text or a workbook"
    )
    command.add_argument("--lang", choices=LANGUAGES, default="en", help="the language (en)")
    add_options(command.add_argument_group("how to read the file"))


def _add_interval_options(command: argparse.ArgumentParser) -> None:
    """Add the serial interval, and the other options of the estimate of Rt."""
    named = "; ".join(
        f"{name}: mean {mean}, sd {sd} ({citation})"
        for name, (mean, sd, citation) in INTERVALS.items()
    )
    group = command.add_argument_group("Rt, in days whatever the file's spacing")
    group.add_argument("--si-mean", type=float, metavar="D", help="the serial interval's mean")
    group.add_argument("--si-sd", type=float, metavar="D", help="its standard deviation")
    group.add_argument("--si", choices=INTERVALS, help=f"or a published mpox interval. {named}")
    for name in ("mean", "sd"):
        about = f"the standard error of the interval's {name}, if it is uncertain (0)"
        group.add_argument(f"--si-{name}-sd", type=float, default=0, metavar="D", help=about)
    about = "leave out the periods that hold the last D days, as not yet fully reported (0)"
    group.add_argument("--incomplete-days", type=int, default=0, metavar="D", help=about)
    about = "the column of report dates, editions or delays, to allow for reports still to come"
    group.add_argument("--report-date-column", metavar="COLUMN", help=about)
    group.add_argument("--window", type=int, default=7, metavar="D", help="days per estimate (7)")


class _Parser(argparse.ArgumentParser):
    """A parser whose errors take one line, like all the others of the command."""

    def error(self, message: str) -> NoReturn:
        """Print the error without the usage, and exit with argparse's usual status."""
        self.exit(2, f"epilib: error: {message} (see {self.prog} --help)\n")


def make_parser() -> argparse.ArgumentParser:
    """Return the parser of the whole command line. It puts the subcommand in ``command``."""
    parser = _Parser(
        prog="epilib", description="Build the book, or use its methods on your own case counts."
    )
    commands = parser.add_subparsers(
        title="commands", dest="command", required=True, metavar="COMMAND"
    )

    cases = commands.add_parser("cases", help="print a case file as it is read: date,cases")
    _add_file_options(cases)

    rt = commands.add_parser("rt", help="print the reproduction number over time, as CSV")
    rt.add_argument(
        "--noise",
        choices=("poisson", "negative-binomial"),
        default="poisson",
        help="the noise in the counts: Poisson, as in EpiEstim (the default), or with an "
        "overdispersion that is estimated from the file, as in the report",
    )
    _add_interval_options(rt)
    _add_file_options(rt)

    trends = commands.add_parser(
        "trends",
        help="print which places are growing, as CSV",
        description=f"Without a serial interval, it assumes {REPORT_INTERVAL}.",
    )
    _add_interval_options(trends)
    _add_file_options(trends)

    report = commands.add_parser(
        "report",
        help="write one page of analyses of a case file",
        description="Without FILE, it reports on a bundled series. Without a serial interval, "
        f"it assumes {REPORT_INTERVAL}.",
    )
    report.add_argument("-o", "--out", type=Path, default=Path("report.html"), help="the page")
    report.add_argument("--all-places", action="store_true", help="show the trend of every place")
    report.add_argument("--tables", type=Path, metavar="DIR", help="also save the tables as CSV")
    report.add_argument("--notebook", type=Path, metavar="FILE", help="also save the notebook")
    _add_interval_options(report)
    _add_file_options(report, nargs="?")

    book = commands.add_parser("book", help="execute what changed and build the site")
    book.add_argument(
        "--out",
        type=Path,
        metavar="DIR",
        help="the site's folder (default: book/_build/html in a checkout, otherwise site)",
    )
    book.add_argument("--stored", action="store_true", help="use stored outputs; execute nothing")

    refresh = commands.add_parser("refresh", help="execute chapters and update their pairs")
    refresh.add_argument("chapters", nargs="*", help="parts of chapter names (default: all)")

    data = commands.add_parser("data", help="manage the external data sets")
    actions = data.add_subparsers(required=True, metavar="ACTION")
    actions.add_parser("download", help="fetch them and verify their checksums")
    return parser
