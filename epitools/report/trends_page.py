"""Write the trends of all places as one page: a sentence, and a table with a curve for each."""

import base64
from collections import Counter
from collections.abc import Mapping
from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import Any

import pandas as pd

from epilib.core.files import write_whole
from epilib.core.messages import Message
from epitools.report.conclusion import Conclusion, conclusions_csv
from epitools.report.outbreak import LEAST_CASES
from epitools.report.page import check_targets
from epitools.report.templates import render
from epitools.report.trends import FAILED, STALE, find_trends
from epitools.report.voice import Voice

#: The number of weeks in a curve, and the most places that the sentence names for one finding.
_WEEKS_DRAWN, _MOST_NAMED = 16, 4


def write_trends(
    file: str, out: Path, settings: Mapping[str, Any], tables: Path | None, assumed: list[Message]
) -> None:
    """Write the page to ``out``, and its table to the folder ``tables``, once both are ready."""
    check_targets(file, [out, tables / "trends.csv"] if tables else [out])
    trends, say = find_trends(file, settings), Voice(settings["language"])
    table = conclusions_csv(trends.rows, say.language)
    places = [row for row in trends.rows if not row.is_total]
    page = render(
        "trends.html",
        say=say,
        trends=trends,
        headline=_headline(places, trends.date, say),
        beside_headline=_beside_headline(places, say),
        allows_for_late=settings["report_date_column"] or settings["incomplete_days"],
        bars=partial(_bars, date=trends.date),
        weeks_drawn=_WEEKS_DRAWN,
        notes=[note.to(say.language) for note in (*assumed, *trends.notes)],
        download=base64.b64encode(table.encode()).decode(),
        file=Path(file).name,
        version=version("epilib"),
    )
    if tables:
        write_whole(tables / "trends.csv", table)
    write_whole(out, page)


def _headline(places: list[Conclusion], date: pd.Timestamp, say: Voice) -> str:
    """Say in one sentence how many places have each grade, and name those that are growing."""
    grades = Counter(row.trend.removeprefix("likely ") for row in places if row.trend)
    growing = [row for row in places if row.is_growing]
    return say(
        "all_findings" if grades else "no_findings",
        date=date,
        count=len(places),
        graded=grades.total(),
        where=f" ({_named(growing, say)})" if growing else "",
        **{
            way: grades[way] or say("no_place_at_all")
            for way in ("growing", "unclear", "declining")
        },
    )


def _beside_headline(places: list[Conclusion], say: Voice) -> str:
    """Name the busiest place, and those about which the headline may mislead."""
    caveats = {row: {n.key for n in row.note} - {"rt_differs"} for row in places if row.trend}
    most = max((row.cases for row in caveats if row.cases), default=None)
    found = {
        "where_busiest": [row for row in caveats if row.cases == most],
        "where_doubted": [row for row, keys in caveats.items() if keys - {"worse_earlier"}],
        "where_fragile": [row for row, keys in caveats.items() if "worse_earlier" in keys],
        "where_stale": [row for row in places if row.flag == STALE],
        "where_failed": [row for row in places if row.flag == FAILED],
    }
    return " ".join(say(key, places=_named(rows, say)) for key, rows in found.items() if rows)


def _named(rows: list[Conclusion], say: Voice) -> str:
    """Name the places that are growing or have had the most cases lately, and count the rest."""
    rows = sorted(rows, key=lambda row: (not row.is_growing, -row.weeks.tail(_WEEKS_DRAWN).sum()))
    names = [row.place for row in rows]
    if len(names) > _MOST_NAMED:
        names[_MOST_NAMED - 1 :] = [say("other_places", others=len(names) - _MOST_NAMED + 1)]
    *first, last = names
    return say("and", first=", ".join(first), second=last) if first else last


def _bars(weeks: pd.Series, date: pd.Timestamp) -> str:
    """Return an SVG path with a bar for each week up to ``date``. It is at most 1 high."""
    bars = {_WEEKS_DRAWN - 1 - round((date - end).days / 7): n for end, n in weeks.items()}
    shown = {x: max(count, 0) for x, count in bars.items() if 0 <= x < _WEEKS_DRAWN}
    most = max([LEAST_CASES, *shown.values()])  # so that a lone case does not look like a peak
    # A week without cases keeps a thin line, which tells it from a week without a count.
    return "".join(f"M{x} 1h.8v-{0.03 + 0.97 * n / most:.2f}h-.8z" for x, n in shown.items())
