"""Sentences and numbers in the reader's language."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import pandas as pd

from epilib.core.errors import EpilibError
from epilib.core.messages import Message, catalogue, translated
from epitools.reading.words import listing


@dataclass(frozen=True)
class Voice:
    """Writes in one language: ``say = Voice("pt")``, then ``say("key")`` or ``say.number(5)``."""

    language: str

    def __call__(self, key: str, /, **values: Any) -> str:
        """Return a sentence of the catalogue, with its fields filled in.

        If its ``count`` is 1, and the catalogue has a singular under "KEY_one", that is used.
        """
        if values.get("count") in (1, "1") and f"{key}_one" in catalogue():
            key = f"{key}_one"
        return Message(key, **values).to(self.language)

    def number(self, value: float, places: int = 0) -> str:
        """Write a number as 1,234.5 in English, and as 1.234,5 in Portuguese."""
        text = f"{value:,.{places}f}"
        return text.translate(str.maketrans(",.", ".,")) if self.language == "pt" else text

    def count(self, value: float, noun: str) -> str:
        """Write a whole number of "cases" or of "days", such as "1 case" or "1,200 cases"."""
        return self(f"n_{noun}", count=self.number(value))

    def range(self, low: float, high: float, places: int = 0) -> str:
        """Write an interval, such as "3 to 7"."""
        return self("l_range", low=self.number(low, places), high=self.number(high, places))

    def backlogs(self, dates: pd.DatetimeIndex) -> str:
        """Name the dates of the suspected backlogs, or say that there are none."""
        listed = listing(dates.strftime("%Y-%m-%d"))
        return self("backlogs", dates=listed) if len(dates) else self("no_backlogs")


@contextmanager
def errors_in(language: str) -> Iterator[None]:
    """Translate errors, since only their text comes back from a notebook."""
    try:
        yield
    except EpilibError as error:
        raise EpilibError(translated(error, language)) from error
