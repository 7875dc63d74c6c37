"""Write the trends of all places as one page: a sentence, and a table with a curve for each."""

import base64
from collections.abc import Mapping
from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import Any

import pandas as pd

from epilib.core.files import write_whole
from epilib.core.messages import Message
from epitools.reading.questions import joined
from epitools.report.conclusion import Conclusion, conclusions_csv
from epitools.report.page import check_targets
from epitools.report.templates import render
from epitools.report.trends import STALE, Trends, find_trends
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
    page = render(
        "trends.html",
        say=say,
        trends=trends,
        headline=headline(trends, say),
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


def headline(trends: Trends, say: Voice) -> str:
    """Say in one sentence where cases are growing, and of how many places we cannot tell."""
    places = [row for row in trends.rows if not row.is_total]
    findings = []
    for grade in ("growing", "likely growing", "unclear", "likely declining", "declining"):
        if found := [row for row in places if row.trend == grade]:
            findings.append(say(f"where_{grade.replace(' ', '_')}", places=_named(found, say)))
    if fragile := [row for row in places if any(n.key == "worse_earlier" for n in row.note)]:
        findings.append(say("where_fragile", places=_named(fragile, say)))
    ungraded = [row for row in places if row.trend is None]
    if len(ungraded) < len(places) and not any("growing" in (row.trend or "") for row in places):
        findings.insert(0, say("nowhere_growing"))
    if ungraded:
        stale = sum(row.flag == STALE for row in ungraded)
        key = "ungraded_and_stale" if stale else "ungraded"
        findings.append(say(key, ungraded=len(ungraded), places=len(places), stale=stale))
    return say("all_findings", date=trends.date, findings="; ".join(findings))


def _named(rows: list[Conclusion], say: Voice) -> str:
    """Name the places with the most cases, and count the rest."""
    names = [row.place or say("this_place") for row in sorted(rows, key=lambda r: -(r.cases or 0))]
    if len(names) > _MOST_NAMED:
        names[_MOST_NAMED - 1 :] = [say("other_places", others=len(names) - _MOST_NAMED + 1)]
    if len(names) == 1:
        return names[0]
    return joined("and", [", ".join(names[:-1]), names[-1]]).to(say.language)


def _bars(weeks: pd.Series, date: pd.Timestamp) -> str:
    """Return an SVG path with a bar for each week up to ``date``. The highest has a height of 1."""
    bars = {_WEEKS_DRAWN - 1 - round((date - end).days / 7): n for end, n in weeks.items()}
    shown = {x: max(count, 0) for x, count in bars.items() if 0 <= x < _WEEKS_DRAWN}
    most = max([1, *shown.values()])
    # A week without cases keeps a thin line, which tells it from a week without a count.
    return "".join(f"M{x} 1h.8v-{0.03 + 0.97 * n / most:.2f}h-.8z" for x, n in shown.items())
