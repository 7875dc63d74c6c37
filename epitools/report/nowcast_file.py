"""A case file whose latest counts are nowcasts, and how their uncertainty enters a result.

An analysis is first made on the median nowcast. It is then repeated on other possible counts, and
random draws from all of those results are pooled.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.interpolate import make_interp_spline
from scipy.special import ndtri

from epilib.core.quantiles import DRAWS
from epitools.reading.series import CaseFile

#: The imported share of the cases still to come is that of this many last periods.
_RECENT_PERIODS = 28


@dataclass(frozen=True, eq=False)
class NowcastFile(CaseFile):
    """A CaseFile whose series ``complete`` includes the median of the cases still to come."""

    #: The cases reported so far, by the dates of ``complete``.
    reported: pd.Series = field(kw_only=True)
    #: The cases still to come, less withdrawals: a row for each incomplete period, a column a draw.
    draws: pd.DataFrame = field(kw_only=True)
    #: The share of each incomplete period's cases that is taken to have arrived.
    share: pd.Series = field(kw_only=True)

    @classmethod
    def of(cls, file: CaseFile, draws: pd.DataFrame, share: pd.Series) -> Self:
        """Add the median of the draws to a file's counts."""
        reported, imported = file.complete, file.imported
        # With few cases, each day's median may be 0 though the week's is not. So we take medians
        # of the totals back from today, and their differences.
        totals = draws[::-1].cumsum().quantile(0.5, axis=1, interpolation="lower")
        added = totals.diff().fillna(totals).reindex(reported.index, fill_value=0).astype("int64")
        if imported is not None:
            recent = slice(-_RECENT_PERIODS, None)
            part = imported.iloc[recent].sum() / max(reported.iloc[recent].sum(), 1)
            imported = imported + np.diff((part * added).cumsum().round(), prepend=0).astype(int)
        filled = replace(file, complete=(reported + added).rename("cases"), imported=imported)
        return cls(**vars(filled), reported=reported, draws=draws, share=share)

    def possible(self, count: int = DRAWS) -> np.ndarray:
        """Return ``count`` possible series of eventual counts, with a row for each.

        They are evenly spaced among the draws, in the order of the number of cases to come. So
        even a few of them span what may happen.
        """
        dates = self.complete.index
        draws = self.draws.loc[: dates[-1]]
        ranks = (np.arange(count) + 0.5) * DRAWS / count
        chosen = draws.iloc[:, draws.sum().to_numpy().argsort(kind="stable")[ranks.astype(int)]]
        return self.reported[dates].to_numpy() + chosen.reindex(dates, fill_value=0).to_numpy().T

    def quantiles(self, levels: Sequence[float]) -> pd.DataFrame:
        """Return quantiles of each period's eventual count, with a column for each level."""
        dates = self.complete.index
        to_come = self.draws.quantile(list(levels), axis=1).T.reindex(dates, fill_value=0)
        return to_come.add(self.reported[dates], axis=0).round()


def redrawn(quantiles: ArrayLike, levels: ArrayLike, count: int) -> np.ndarray:
    """Return ``count`` equally likely values of a distribution that is known by some quantiles.

    The last axis of ``quantiles`` goes with ``levels``. We join them by straight lines on the
    scale on which a normal distribution is one straight line, and carry the outer lines on.
    """
    line = make_interp_spline(ndtri(levels), quantiles, k=1, axis=-1)
    return line(ndtri((np.arange(count) + 0.5) / count))
