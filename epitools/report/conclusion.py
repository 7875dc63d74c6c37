"""What is concluded about one place, as a row of a table."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, fields, replace

import pandas as pd

from epilib.core.messages import Message
from epilib.forecasting.trend import rounded_chance
from epitools.report.outbreak import Outbreak

#: The notes of a file that are repeated in its row, since its grade may be wrong because of them.
_WARNINGS = (
    *("never_falls", "several_series", "summed_unclear", "summed_copies", "delays_cut_short"),
    *("reports_paused", "stray_reports", "reported_too_late", "withdrawn_too_late"),
)
#: A spreadsheet runs a cell that starts with one of these signs. Some start a cell at a semicolon.
_FORMULA = re.compile(r"(^|;)(?=[ \"]*[=+@-])")


@dataclass(frozen=True, eq=False)
class Conclusion:
    """The columns of ``epilib trends``, which the manual describes. What is unknown is None."""

    place: str
    date: str | None = None
    cases: int | None = None
    chance_of_growth: float | None = None
    trend: str | None = None
    rt: float | None = None
    rt_q025: float | None = None
    rt_q975: float | None = None
    weekly_growth: float | None = None
    next_4_weeks: int | None = None
    next_4_weeks_q025: int | None = None
    next_4_weeks_q975: int | None = None
    flag: str = ""
    is_total: bool = False
    note: tuple[Message, ...] = ()
    #: The weekly counts, for a curve. They are the one field that is no column.
    weeks: pd.Series = field(default_factory=pd.Series)

    @property
    def is_growing(self) -> bool:
        """Whether the grade is "growing" or "likely growing"."""
        return "growing" in (self.trend or "")


def last_week(outbreak: Outbreak, place: str) -> Conclusion:
    """Return a row that gives a place's counts, and concludes nothing from them."""
    weeks = outbreak.usable_weeks
    date = f"{outbreak.file.complete.index[-1]:%Y-%m-%d}"
    return Conclusion(
        place, date, int(weeks.iloc[-1]) if len(weeks) else None, weeks=outbreak.weeks
    )


def conclusion_row(outbreak: Outbreak, place: str) -> Conclusion:
    """Return a place's row, with the same numbers as its own report."""
    notes = [outbreak.no_grade] if outbreak.no_grade else _caveats(outbreak)
    notes += [note for note in outbreak.file.notes if note.key in _WARNINGS]
    last = outbreak.rt.iloc[-1]
    row = replace(last_week(outbreak, place), flag=last["flag"], note=tuple(notes))
    if not last["flag"]:
        rt, low, high = (round(last[name], 2) for name in ("mean", "q025", "q975"))
        row = replace(row, rt=rt, rt_q025=low, rt_q975=high)
    if outbreak.total is not None:
        low, median, high = (int(outbreak.total[level]) for level in (0.025, 0.5, 0.975))
        row = replace(row, next_4_weeks=median, next_4_weeks_q025=low, next_4_weeks_q975=high)
    if outbreak.chance is None or outbreak.growth is None:
        return row
    is_rt_clear = row.rt_q025 is not None and not last["q025"] <= 1 <= last["q975"]
    if is_rt_clear and ("growing" if last["mean"] > 1 else "declining") not in str(outbreak.grade):
        row = replace(row, note=(*row.note, Message("rt_differs")))
    chance, rate = rounded_chance(outbreak.chance), round(outbreak.growth.median, 3)
    return replace(row, chance_of_growth=chance, trend=outbreak.grade, weekly_growth=rate)


def _caveats(outbreak: Outbreak) -> list[Message]:
    """Say if a grade rests on doubtful counts, or is hopeful only because of the last week."""
    notes = [Message("last_counts_doubted")] if outbreak.ends_in_doubt else []
    if any(note.key in ("incomplete", "nowcast_from") for note in outbreak.file.notes):
        return notes  # late reports have been allowed for
    earlier = outbreak.earlier or outbreak
    if earlier.grade != outbreak.grade and (earlier.chance or 0) > (outbreak.chance or 0):
        grade = Message(f"g_{earlier.grade}".replace(" ", "_"))
        notes.append(Message("worse_earlier", grade=grade))
    return notes


def conclusions_csv(rows: Iterable[Conclusion], language: str) -> str:
    """Write the rows as CSV. Only the notes are translated, so that a program can read the rest."""
    columns = [column.name for column in fields(Conclusion) if column.name != "weeks"]
    table = pd.DataFrame([vars(row) for row in rows], columns=columns, dtype=object)
    table["note"] = [" ".join(note.to(language) for note in notes) for notes in table["note"]]
    for column in ("place", "note"):
        table[column] = [_FORMULA.sub(r"\1'", " ".join(text.split())) for text in table[column]]
    return table.to_csv(index=False, lineterminator="\n")
