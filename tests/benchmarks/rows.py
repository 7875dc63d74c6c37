"""A row of the benchmarks' table, and the one rule by which a row can fail.

No absolute time holds from one shared machine to the next, so times are only reported. A ratio of
two programs that were timed in turns does carry over, and is compared with that in the manual.
"""

import re
from typing import NamedTuple

from epilib.core.files import ROOT

MANUAL = ROOT / "book" / "manual" / "speed.md"
#: A ratio fails if it is under this share of the manual's. Between runs it moves by up to a third.
CLEARLY_BELOW = 0.6
#: The columns of the table of commands.
SECONDS = "Command | Seconds"


class Row(NamedTuple):
    name: str
    result: str
    #: Why the row fails, or nothing if it does not.
    failure: str = ""
    #: The heads of the row's table. If it has several figures, " | " parts them in ``result``.
    columns: str = "Measurement | Result"


def recorded_ratio(name):
    """Return the ratio that the manual gives in the row of this name, or None if it has none."""
    row = rf"^\| {re.escape(name)} \| ([\d.]+) \|"
    found = re.search(row, MANUAL.read_text(encoding="utf-8"), re.MULTILINE)
    return float(found[1]) if found else None


def ratio(name, ours, theirs, agree, detail=""):
    """Compare our seconds with a peer's. The ratio means nothing unless the answers ``agree``."""
    times, recorded = theirs / ours, recorded_ratio(name)
    shown = f"{times:.0f}" if times >= 10 else f"{times:.2g}"
    failure = ""
    if not agree:
        failure = "the two answers differ"
    elif recorded is None:
        failure = f"{MANUAL.name} has no such row to compare with"
    elif times < CLEARLY_BELOW * recorded:
        failure = f"clearly below the manual's {recorded:g}"
    result = f"{shown} | {ours:.2g} | {theirs:.2g} | {detail.removeprefix('; ')}"
    return Row(name, result, failure, "Task | Times as fast | Ours (s) | Theirs (s) | The answers")


def not_measured(name, need):
    """Say that a measurement was left out for lack of a peer or of data. That is no failure."""
    return Row(name, f"not measured: it needs {need}")
