"""The chain ladder: what share of each day's cases has arrived, and how wrong that has been.

Of the cases that were known after a delay of d days, some had been known a day sooner::

    link[d] = sum of known[t, d - 1] / sum of known[t, d]

The sums run over the rows t that are at least d days old. A row that is a days old today has then
received the share ``link[a + 1] link[a + 2] ... link[max_delay]`` of its cases.

Delays drift, and offices close at weekends. So the sums may give more weight to recent reports,
and to reports made on the same weekday as the one awaited. We replay the past weeks with each
weighting, keep the one that did best, and measure its errors. If the delays keep drifting one way,
any weighting lags behind, and its errors have one sign. So we also take out their recent mean.
"""

from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.special import softmax, xlogy

from epilib.nowcasting.triangle import Triangle

#: The weightings: the rows after which a report's weight has halved, and other weekdays' weight.
_HALF_LIVES, _OTHER_WEEKDAYS = (1.5, 4, 14, 56), (1, 0.1, 0.001)
#: A link is drawn towards its unweighted value, as if by this many more cases.
_STEADYING_CASES = 1
#: The replay goes back this many rows, or as far as the longest delay if that is further.
_REPLAYED = 42
#: The sds that the ladder's error may have. Before the replay, they are equally likely.
_ERROR_SDS = np.geomspace(0.02, 1.5, 25)
#: Replays on neighbouring days share most of their cases, so this many count as one.
_DAYS_PER_TRIAL = 3
#: The sd of the ladder's bias before the replay, and the rows after which an error counts half.
_BIAS_SD, _BIAS_HALF_LIFE = 0.2, 14


class Ladder(NamedTuple):
    """Today's ladder. Each array has an entry for each age of a row, from 0 for today's."""

    #: The share of the row's cases that has been reported.
    share: np.ndarray
    #: The sd of the error in log(cases to come / cases reported), beyond that of chance. The first
    #: is for the row alone, and the second for the total of its week.
    row_error: np.ndarray
    week_error: np.ndarray


class Replay(NamedTuple):
    """The ladder's record. Each array has a row for each past day, and a column for each age."""

    #: The cases that were known on that day, and those that have been reported since.
    then: np.ndarray
    since: np.ndarray
    #: The share of their sum that the ladder of that day took to be known already.
    share: np.ndarray
    #: How much of what was then awaited has had time to come, from 0 to 1.
    settled: np.ndarray


def chain_ladder(triangle: Triangle) -> Ladder:
    """Return today's shares, by the weighting that did best in the replay, with its errors."""
    paused, week = triangle.paused, 7 // triangle.unit
    known = triangle.known[: len(triangle.known) - paused]
    others = _OTHER_WEEKDAYS if triangle.unit == 1 else (1,)
    trials = [
        _replay(known, triangle.closed, *weighting) for weighting in product(_HALF_LIVES, others)
    ]
    share, replay = max(trials, key=lambda trial: _log_likelihood(trial[1]))
    worth = 1 / _DAYS_PER_TRIAL if triangle.unit == 1 else 1
    _, row_error = _bias_and_sd(replay, 1, worth)
    bias, week_error = _bias_and_sd(replay, week, worth)
    share = share / (share + (1 - share) * np.exp(bias))
    # During a pause no row gets any further, and the new ones have nothing.
    return Ladder(*(np.pad(values, (paused, 0)) for values in (share, row_error, week_error)))


def links(known: np.ndarray, days: np.ndarray, half_life: float, others: float) -> np.ndarray:
    """Return the links as they were estimated on each of ``days``, which are numbers of rows.

    Entry [i, k, d] is for the reports of k days after ``days[i]``, for k from 0 to 6, and leads
    from the delay d to d + 1.
    """
    # Arrange the triangle by the day of the report: a row's count before it, and after it.
    report_day, delay = np.arange(len(known)), np.arange(known.shape[1] - 1)
    row = report_day[:, None] - delay - 1
    before = np.where(row >= 0, known[row, delay], 0)
    after = np.where(row >= 0, known[row, delay + 1], 0)

    days_ago = days[:, None, None] - report_day
    is_past = days_ago >= 0
    is_same_weekday = (days_ago + np.arange(7)[:, None]) % 7 == 0
    weights = is_past * 0.5 ** (abs(days_ago) / half_life) * np.where(is_same_weekday, 1, others)
    plain = (is_past @ before + 0.5) / (is_past @ after + 0.5)  # half a case keeps it above 0
    return (weights @ before + _STEADYING_CASES * plain) / (weights @ after + _STEADYING_CASES)


def _replay(
    known: np.ndarray, closed: np.ndarray, half_life: float, others: float
) -> tuple[np.ndarray, Replay]:
    """Climb the ladder as on today and on each recent day. Return today's shares, and the rest."""
    today, longest = len(known) - 1, known.shape[1] - 1
    first = max(today - max(_REPLAYED, longest), longest // 2)
    days, ages = np.arange(first, today + 1), np.arange(longest)
    estimates = links(known, days, half_life, others)

    # A past day is judged on the delays that have since passed, and that it could have seen.
    reached = np.minimum(ages + today - days[:, None], np.minimum(days, longest)[:, None])
    share_of_all, share_of_reached = np.ones((2, len(days), longest))
    for ahead in range(1, longest + 1):
        awaited = ages[: longest - ahead + 1]  # the rows that are still open, so many days ahead
        link = estimates[:, ahead % 7, ahead - 1 :]
        share_of_all[:, awaited] *= link
        share_of_reached[:, awaited] *= np.where(awaited + ahead <= reached[:, awaited], link, 1)

    row = days[:, None] - ages
    is_judged = (row >= 0) & (reached > ages) & ~closed[days, None]
    then = is_judged * known[row, ages]
    since = is_judged * known[row, reached] - then
    awaited_share = np.maximum(1 - share_of_all, 1e-9)
    settled = share_of_all * (1 / share_of_reached - 1) / awaited_share
    return share_of_all[-1], Replay(then, since, share_of_reached, settled)


def _log_likelihood(replay: Replay) -> float:
    """Score a replay: of the cases known now, those known then should be a binomial share."""
    share = replay.share.clip(1e-4, 1 - 1e-4)
    return float(np.sum(xlogy(replay.then, share) + xlogy(replay.since, 1 - share)))


def _bias_and_sd(replay: Replay, rows: int, worth: float) -> tuple[np.ndarray, np.ndarray]:
    """Return the recent mean of the ladder's past errors and their sd, for totals of so many rows.

    An error is the logarithm of the odds since / then, over the odds that the ladder expected.
    Chance explains part of it. Bayes's rule weighs each possible sd of the rest, and a past day
    counts as ``worth`` of an independent trial.
    """
    ages = replay.then.shape[1]
    starts = np.arange(0, ages, rows)
    cases = replay.then + replay.since
    parts = (replay.then, replay.since, cases * replay.share, cases * (1 - replay.share))
    then, since, expected_then, expected_since = (
        np.add.reduceat(part, starts, axis=1) + 0.5 for part in parts
    )
    error = np.log(since / then) - np.log(expected_since / expected_then)
    chance = 2 / (then + expected_then) + 2 / (since + expected_since)
    weight = worth * replay.settled[:, starts] * (then + since > 1)

    variance = chance + _ERROR_SDS[:, None, None] ** 2
    log_likelihood = -0.5 * (weight * (np.log(variance) + error**2 / variance)).sum(axis=1)
    sd = np.sqrt(_ERROR_SDS**2 @ softmax(log_likelihood, axis=0))

    rows_ago = np.arange(len(error))[::-1, None]
    precision = weight * 0.5 ** (rows_ago / _BIAS_HALF_LIFE) / (chance + sd**2)
    bias = (precision * error).sum(axis=0) / (precision.sum(axis=0) + _BIAS_SD**-2)
    return np.repeat(bias, rows)[:ages], np.repeat(sd, rows)[:ages]
