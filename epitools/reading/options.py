"""The choices that settle an ambiguous case file. The command line offers the same ones."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from numbers import Integral
from typing import Any

from epilib.core.calls import explained
from epilib.core.errors import as_list, refuse_unknown
from epitools.reading.questions import fault


def _option(text: str, *choices: str, default: Any = None, kind: type = str) -> Any:
    """Declare one option, with what the command line needs to offer it."""
    return field(default=default, metadata={"help": text, "choices": choices or None, "kind": kind})


def _switch(text: str) -> Any:
    """Declare an option that is either on or off."""
    return _option(text, default=False, kind=bool)


@explained
@dataclass(frozen=True)
class Options:
    """The keywords of ``read_cases``, which documents them, checked and held together."""

    place: str | None = _option("the place to use, where the file has several")
    column: str | None = _option('the column of case counts, or several to add: "a + b"')
    date_column: str | None = _option("the column of dates or weeks")
    place_column: str | None = _option("the column of places")
    sheet: str | None = _option("the sheet of a workbook")
    encoding: str | None = _option("the text encoding, such as cp1250")
    date_order: str | None = _option("day first or month first", "dmy", "mdy")
    weeks: str | None = _option("weeks from Sunday (cdc, as in Brazil) or Monday", "cdc", "iso")
    year: int | None = _option("the year of the earliest date, if the file has none", kind=int)
    decimal: str | None = _option("the decimal mark", ".", ",")
    counts: str | None = _option(
        "what a row holds (rows: one case; editions: its date's count as known on its date of "
        "report, with --report-date-column)",
        *("new", "cumulative", "rows", "editions"),
    )
    sum_rows: bool = _switch("add up rows that share a date, leaving out totals of other rows")
    missing: str | None = _option(
        "missing dates: unknown (the default for new cases), included in the next count (the "
        "default for totals), zero, or an error",
        *("unknown", "next", "zero", "error"),
    )
    negative: str = _option(
        "negative corrections: taken off earlier counts (the default), zero, kept, or an error; "
        "or a restart of running totals",
        *("earlier", "zero", "keep", "error", "restart"),
        default="earlier",
    )
    where: str | Sequence[str] | Mapping[str, str] | None = _option(
        "use only the rows with COLUMN=VALUE, or with COLUMN!=VALUE; may be repeated", kind=list
    )
    add_all: bool = _switch(
        "add every row or column asked for, even one that looks like a total of others"
    )
    imported: str | None = _option("the column of imported cases, or none")
    first_date: str | None = _option("the date of the first count, if the file has no dates")
    step: str | int | None = _option("day, week, month, or a number of days (see --first-date)")
    skip_undated: bool = _switch("leave out rows that have no date")
    sum_over: str | None = _option('a column whose values count different cases, or "a + b"')

    def __post_init__(self) -> None:
        """Refuse a value of the wrong type, or one that is not among an option's choices."""
        for option in fields(self):
            value, choices = getattr(self, option.name), option.metadata["choices"]
            # A first date may be a date, and a step a number. They are checked where they are used.
            if value is None or option.name in ("first_date", "step"):
                continue
            if choices:
                refuse_unknown(f"choice for {option.name}", [value], choices)
            if option.metadata["kind"] is str and not isinstance(value, str):
                raise fault("not_text", option=option.name, value=value)
        if not isinstance(self.where, str | list | tuple | Mapping | None):
            raise fault("not_text", option="where", value=self.where)
        # epilib.core.checks is not used, since it loads NumPy, and `epilib --help` must be quick.
        if not (self.year is None or (isinstance(self.year, Integral) and 0 <= self.year < 9999)):
            raise fault("bad_year", year=self.year)

    def conditions(self) -> list[str]:
        """Return ``where`` as a list of texts such as "age=15+"."""
        if isinstance(self.where, Mapping):
            return [f"{column}={value}" for column, value in self.where.items()]
        return list(map(str, as_list("where", self.where or None, '["age=15+"]')))

    def with_answer(self, answer: Sequence[str]) -> "Options":
        """Return the options with those of an answer added, such as ``["--place", "PE"]``."""
        kinds = {option.name: option.metadata["kind"] for option in fields(self)}
        changes: dict[str, Any] = {"where": self.conditions()}
        words = iter(answer)
        for flag in words:
            name = keyword(flag)
            if name == "where":
                changes[name].append(next(words))
            else:
                changes[name] = True if kinds[name] is bool else kinds[name](next(words))
        return replace(self, **changes)


def keyword(flag: str) -> str:
    """Return the keyword of a flag: "--date-order" is "date_order"."""
    return flag.removeprefix("--").replace("-", "_")


def add_options(group: Any) -> None:
    """Give a parser or a group of argparse's a flag for each of the Options."""
    actions = {bool: {"action": "store_true"}, list: {"action": "append"}}
    for option in fields(Options):
        flag, about = f"--{option.name.replace('_', '-')}", option.metadata
        settings = actions.get(about["kind"], {"type": about["kind"], "choices": about["choices"]})
        group.add_argument(flag, default=option.default, help=about["help"], **settings)
