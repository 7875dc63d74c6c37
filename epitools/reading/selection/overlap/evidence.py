"""Weigh the evidence that two sets of series hold the same cases, and record the verdicts.

Evidence is the natural logarithm of the odds against a match by chance, were the counts
independent and Poisson. Among n sums that are tried, a chance match is n times as likely, so each
needs log(n) more.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from epilib.core.messages import Message
from epitools.reading.words import MOST_LISTED, listing

#: The evidence that a sum needs: odds of about 1,000 to 1.
CONVINCING = 7.0
#: A sum that falls short by no more than this, with odds of 10 to 1, is worth a question.
MARGIN = 4.7
#: Sums that account for this share of the series between them are one pattern, judged as a whole.
_PATTERN = 0.9


class Sum(NamedTuple):
    """Two sets of series that hold the same cases: one to leave out, and one to keep."""

    spare: list[int]
    kept: list[int]

    def reversed(self) -> "Sum":
        """Return the sum with its two sides exchanged."""
        return Sum(self.kept, self.spare)


def of_match(counts: np.ndarray) -> np.ndarray:
    """Return the evidence that each series gives, if another equals it on every date.

    Two Poisson counts with mean n are equal with a probability of about 1 / sqrt(4 pi n). A count
    that repeats the one before it adds nothing, since made-up or filled series are often constant.
    """
    each_date = 0.5 * np.log(np.maximum(4 * np.pi * np.abs(counts), 1))
    return np.where(np.diff(counts, prepend=0) != 0, each_date, 0).sum(axis=-1)


def nearly_equal(total: np.ndarray, parts_sum: np.ndarray, parts: int, needed: float) -> bool:
    """Tell whether two series differ, but are much closer than independent counts would be."""
    some = (total != 0) | (parts_sum != 0)
    total, parts_sum = total[some], parts_sum[some]
    gap, variance = total - parts_sum, np.abs(total) + np.abs(parts_sum)
    dates, equal = len(total), (gap == 0).sum()
    if dates < 4 or len(set(total)) < 3 or equal == dates:  # too short, too flat, or exact
        return False
    # They may be equal on most dates. The evidence is a Poisson likelihood ratio for so many ties.
    expected = (1 / np.sqrt(2 * np.pi * variance)).sum()
    if equal >= dates / 2 and equal * np.log(equal / expected) - equal + expected >= needed:
        return True
    # Or they may be within a tenth overall, with gaps too small for their noise. The evidence is
    # then a normal likelihood ratio for the dispersion, which is near 1 for independent counts.
    dispersion = (gap**2 / variance).mean()
    too_close = dispersion < 1 and dates / 2 * (dispersion - 1 - np.log(dispersion)) >= needed
    return bool(parts > 1 and too_close and np.abs(gap).sum() < 0.1 * np.abs(total).sum())


class Overlap:
    """What is known so far of which series hold the same cases."""

    def __init__(self, counts: np.ndarray, called_totals: set[int]) -> None:
        """Start with every series kept."""
        self.counts, self.called_totals = counts, called_totals
        self.sizes = counts.sum(axis=1)
        self.has_cases = (counts != 0).any(axis=1)
        #: One number for each series: a sum of its counts with random weights, which wraps round at
        #: 2**64. The fingerprint of a total is the sum of those of its parts, and that of any other
        #: series almost never is. So a sum is checked in one step, and can be looked up.
        weights = np.random.default_rng(0).integers(2**64, size=counts.shape[1], dtype=np.uint64)
        self.fingerprints = counts.astype(np.int64).astype(np.uint64) @ weights
        #: Whether each series is to be added.
        self.kept = np.ones(len(counts), bool)
        #: The exact sums that were accepted.
        self.sums: list[Sum] = []
        #: Exact sums that could just be chance, and are worth a question.
        self.weak: list[Sum] = []
        #: Exact sums that could well be chance, and are only named in a note.
        self.faint: list[Sum] = []
        #: A series that may be the total of some others, where the numbers cannot settle it.
        self.doubt: Sum | None = None

    @property
    def remaining(self) -> np.ndarray:
        """Return the series that are still kept and have cases, in the order of the file."""
        return np.flatnonzero(self.kept & self.has_cases)

    def largest_first(self) -> np.ndarray:
        """Return the remaining series from the most cases to the fewest."""
        return self.remaining[np.argsort(-self.sizes[self.remaining], kind="stable")]

    def in_order(self, marked: np.ndarray) -> list[int]:
        """Return the ``marked`` series for a note: the largest first, if it cannot list all."""
        series = np.flatnonzero(marked).tolist()
        return (
            series if len(series) <= MOST_LISTED else sorted(series, key=lambda s: -self.sizes[s])
        )

    def groups(self, grouping: np.ndarray) -> Iterator[list[int]]:
        """Yield the remaining series of each group that has two or more, the largest first."""
        series = self.largest_first()
        for positions in pd.Series(series).groupby(grouping[series]).indices.values():
            if len(positions) > 1:
                yield series[positions].tolist()

    def keeps_both(self, found: Sum) -> bool:
        """Tell whether both sides of a sum are still to be added."""
        return bool(self.kept[found.spare + found.kept].all())

    def accept(self, found: Sum) -> None:
        """Leave out the spare side of a sum, unless one of its series has been left out already."""
        if self.keeps_both(found):
            self.kept[found.spare] = False
            self.sums.append(found)

    def weigh(self, proposals: Iterable[Sum], tried: int, pool: bool = True) -> None:
        """Accept those exact sums that are convincing, among the number that were ``tried``.

        Sums of a few cases could each be chance. With ``pool``, their evidence is added up if they
        account for nearly every series, as when each region stands above its towns.
        """
        sums, needed = list(proposals), CONVINCING + np.log(tried)
        strengths = [of_match(self.counts[found.kept].sum(axis=0)) for found in sums]
        covered = sum(len(found.spare) + len(found.kept) for found in sums)
        is_pattern = pool and covered >= _PATTERN * len(self.remaining) and sum(strengths) >= needed
        for found, strength in zip(sums, strengths, strict=True):
            called_total = any(len(side) == 1 and side[0] in self.called_totals for side in found)
            if is_pattern or called_total or strength >= needed:
                self.accept(found)
            elif strength >= needed - MARGIN:
                self.weak.append(found if len(found.spare) == 1 else found.reversed())
            else:
                self.faint.append(found)

    def notes(self, names: list[str]) -> list[Message]:
        """Say which series were left out, and which exact sums were added all the same."""
        notes = []
        if not self.kept.all():
            key = "overlap" if self.kept.sum() > 1 else "one_level"
            kept, spare = (np.array(names)[self.in_order(x)] for x in (self.kept, ~self.kept))
            notes.append(Message(key, kept=listing(kept), spare=listing(spare)))
        # A sum may have been found twice, or either way round. Each total is shown once.
        distinct = {}
        for found in filter(self.keeps_both, self.faint + self.weak):
            shorter_first = found if len(found.spare) <= len(found.kept) else found.reversed()
            distinct[frozenset(found.spare + found.kept)] = shorter_first
        by_total = {tuple(found.spare): found for found in distinct.values()}
        equations = []
        for found in sorted(by_total.values(), key=lambda found: -self.sizes[found.spare].sum()):
            sides = [" + ".join(names[series] for series in side) for side in found]
            equations.append(" = ".join(sides))
        if equations:
            notes.append(Message("unproved", sums=listing(equations, most=12, width=160)))
        return notes
