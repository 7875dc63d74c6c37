"""Rt of a case file, with the file's doubts carried to the windows that they touch."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from epilib.core.checks import is_whole_number
from epilib.core.errors import EpilibError
from epilib.core.messages import Message
from epilib.core.series import period_lengths
from epilib.nowcasting import LEAST_SHARE
from epilib.rt.backlogs import without_backlogs
from epilib.rt.cori import QUANTILES, estimate_rt
from epilib.rt.renewal import discretise_interval, infectiousness, rough_log_rt, window_sums
from epitools.reading.reader import CaseFile
from epitools.report.nowcast_file import NowcastFile, redrawn

#: A window is flagged if doubtful days carry this share of the serial interval's weight behind it.
_DOUBTFUL_SHARE = 0.05
#: The flag of a window that has no estimate, because most of its cases are still to come.
LITTLE_REPORTED = "little reported"
#: How many possible series of counts give Rt its share of a nowcast's uncertainty.
_POSSIBLE_SERIES = 1000


def backlog_dates(cases: pd.Series) -> pd.DatetimeIndex:
    """Return the dates whose counts look like old cases that were reported all at once."""
    return cases.index[without_backlogs(cases, period_lengths(cases.index)) < cases]


def reported(file: CaseFile) -> pd.Series:
    """Return the series that is analysed, without any cases that are still to come."""
    return file.reported[file.complete.index] if isinstance(file, NowcastFile) else file.complete


def rt_of_file(
    file: CaseFile, si_mean: float, si_sd: float, window: int, **options: Any
) -> pd.DataFrame:
    """Estimate Rt for a case file, with the dates first. ``options`` go to :func:`estimate_rt`.

    A count in doubt flags the windows that hold it, and the later ones whose cases it is taken to
    have caused. A window's flags are joined by semicolons.
    """
    cases = file.complete
    table = estimate_rt(cases, si_mean, si_sd, window=window, imported=file.imported, **options)
    lengths, ends = period_lengths(cases.index), table["t_end"].to_numpy() - 1
    weights = discretise_interval(si_mean, si_sd, lengths.sum())
    doubts = {"missing counts": file.interpolated} | file.flags
    doubts["suspected backlog"] = backlog_dates(cases)
    for flag, dates in doubts.items():
        in_doubt = np.repeat(cases.index.isin(dates), lengths).astype(float)  # 1 or 0 for each day
        days_held = window_sums(in_doubt, window)[ends]
        share_caused = window_sums(infectiousness(in_doubt, weights), window)[ends] / window
        _add_flag(table, (days_held > 0) | (share_caused >= _DOUBTFUL_SHARE), flag)
    if isinstance(file, NowcastFile):
        _allow_for_late_reports(table, file, weights, window)
    return table.set_index(["date_start", "date_end"]).reset_index()


def _add_flag(table: pd.DataFrame, touched: np.ndarray, flag: str) -> None:
    """Add a flag to those that some windows already have."""
    table.loc[touched, "flag"] = (table["flag"][touched] + f"; {flag}").str.removeprefix("; ")


def _allow_for_late_reports(
    table: pd.DataFrame, file: NowcastFile, weights: np.ndarray, window: int
) -> None:
    """Widen the estimates that rest on a nowcast, and withhold those that rest on little else.

    Each possible series of counts moves Rt by some factor from its value on the median nowcast.
    A draw of Rt is one of those factors, times a draw from the posterior on the median nowcast.
    """
    lengths, ends = period_lengths(file.complete.index), table["t_end"].to_numpy() - 1
    share = file.share.reindex(file.complete.index, fill_value=1).to_numpy()
    share = window_sums(np.repeat(share, lengths), window)[ends] / window
    is_open = (share < 1) & table["mean"].notna().to_numpy()

    def log_rt(counts: np.ndarray) -> np.ndarray:
        daily = np.repeat(counts / lengths, lengths)
        return rough_log_rt(daily, daily, weights, window)[ends[is_open]]

    columns, levels = list(QUANTILES), list(QUANTILES.values())
    if is_open.any():
        moves = [log_rt(counts) for counts in file.possible(_POSSIBLE_SERIES)]
        moves = np.random.default_rng(0).permutation(moves) - log_rt(file.complete.to_numpy())
        posterior = redrawn(np.log(table.loc[is_open, columns]), levels, _POSSIBLE_SERIES)
        draws = np.exp(posterior + moves.T)
        table.loc[is_open, "mean"] = draws.mean(axis=1)
        table.loc[is_open, "sd"] = draws.std(axis=1)
        table.loc[is_open, columns] = np.quantile(draws, levels, axis=1).T
    table.loc[share < LEAST_SHARE, ["mean", "sd", *columns]] = np.nan
    _add_flag(table, share < LEAST_SHARE, LITTLE_REPORTED)
    table["share_reported"] = share.round(3)


def without_last_days(file: CaseFile, days: int, today: pd.Timestamp | None = None) -> CaseFile:
    """Leave out the latest counts, which late reports may still raise.

    Parameters
    ----------
    file : CaseFile
        What :func:`read_cases` returned.
    days : int
        Every period that holds one of this many last days is left out.
    today : pandas.Timestamp, optional
        The day from which they are counted back, if it is after the last count.

    Returns
    -------
    CaseFile
        The shorter file, with a note of what was left out.
    """
    if not is_whole_number(days, least=0):
        raise EpilibError(Message("bad_incomplete", days=days))
    if days == 0:
        return file
    dates = file.complete.index
    kept = dates[(max(dates[-1], today or dates[-1]) - dates).days >= days]
    if len(kept) < 2:
        raise EpilibError(Message("all_incomplete", days=days))
    last, left_out = kept[-1], int(reported(file).iloc[len(kept) :].sum())
    return replace(
        file,
        cases=file.cases[:last],
        complete=file.complete[:last],
        interpolated=file.interpolated[file.interpolated <= last],
        imported=None if file.imported is None else file.imported[:last],
        flags={flag: doubted[doubted <= last] for flag, doubted in file.flags.items()},
        notes=(*file.notes, Message("incomplete", date=f"{last:%Y-%m-%d}", cases=left_out)),
    )
