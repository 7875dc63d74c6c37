"""A bound on the models' forecasts, since a rate read from a few counts can give any number."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

#: The most that cases are taken to multiply by in a week.
TRIPLING = 3.0


def plausible(table: pd.DataFrame, counts: ArrayLike, factor: float = TRIPLING) -> pd.DataFrame:
    """Cut a forecast off where cases would multiply by more than ``factor`` in every week ahead.

    The limit starts from the highest of the last four counts, or from five cases. Tripling is our
    assumption, and an outbreak that keeps doubling in under 4.4 days would pass it.
    """
    start = max(5, np.asarray(counts, dtype=float)[-4:].max())
    weeks = np.arange(1, len(table) + 1).clip(max=30)  # more would bound nothing
    return table.clip(upper=start * factor**weeks, axis=0)
