"""Simulated outbreaks whose reports come late, and the replay of a nowcast on any table."""

import warnings

import numpy as np
import pandas as pd
from scipy.stats import gamma

from epilib import nowcast, weighted_interval_score
from epilib.core.quantiles import LEVELS

START = pd.Timestamp("2024-01-01")  # a Monday


def wave(days):
    return 3 + 100 * np.exp(-(((days - 85) / 18) ** 2) / 2)


def burst(days):
    """An outbreak that starts on day 50, peaks on day 70 and then fades."""
    return 60 * np.exp(np.minimum(0.25 * (days - 70), -0.1 * (days - 70))) * (days >= 50)


def wandering(days, rng):
    """Mean delays near 5 days that follow a random walk, by about 20% in a week."""
    walk = rng.normal(0, 0.2 / 7**0.5, len(days)).cumsum()
    return 5 * np.exp(walk - walk.mean())


def jumping(days, rng):
    """Mean delays that jump every four weeks or so, to anything from 3 to 7 days."""
    return rng.uniform(3, 7, len(days) + 1)[(rng.random(len(days)) < 1 / 28).cumsum()]


def batches(days, rng):
    """Each day's cases travel together, with a mean delay of their own."""
    return rng.lognormal(np.log(4), 0.4, len(days))


def outbreak(
    seed,
    curve=lambda days: 40 + 0 * days,
    delay=lambda days, _: 5 + 0 * days,
    length=130,
    weekend_events=1.0,
    open_days=range(7),
    erratic=0.0,
    weekly=False,
    jolts=0.0,
):
    """A table of onset, entered and cases. ``curve`` and ``delay`` give each day's mean of each.

    Delays are gamma. Reports that fall due when the office is closed wait until it opens, and on
    each day it also leaves a random share of its work, of mean ``erratic``, for the next.
    About every two weeks the curve is moved by a new random factor, whose log has the sd ``jolts``.
    """
    rng, days = np.random.default_rng(seed), np.arange(length)
    mean = curve(days) * np.where(days % 7 >= 5, weekend_events, 1) * rng.gamma(50, 0.02, length)
    if jolts:
        mean *= np.exp(rng.normal(0, jolts, length)[(rng.random(length) < 1 / 14).cumsum()])
    edges = gamma.cdf(np.arange(121), 2, scale=delay(days, rng)[:, None] / 2)
    due = np.zeros((length, length + 140), int)
    for day, counts in enumerate(rng.poisson(mean[:, None] * np.diff(edges))):
        due[day, day : day + 120] = counts
    for day in range(due.shape[1] - 1):
        left = rng.beta(1, 1 / erratic - 1) if erratic else 0
        waiting = rng.binomial(due[:, day], left if day % 7 in open_days else 1)
        due[:, day] -= waiting
        due[:, day + 1] += waiting
    onset, entered = np.nonzero(due)
    cases = due[onset, entered]
    if weekly:
        onset, entered = onset // 7 * 7, entered // 7 * 7
    dates = {"onset": onset, "entered": entered}
    table = pd.DataFrame({k: START + pd.to_timedelta(v, unit="D") for k, v in dates.items()})
    return table.assign(cases=cases).groupby(["onset", "entered"], as_index=False).sum()


def as_editions(table, releases, window):
    """The series as it stood on each day of ``releases``, back to its last ``window`` dates."""
    editions = {
        day: table[table["entered"] <= day].groupby("onset")["cases"].sum().tail(window)
        for day in releases
    }
    return pd.concat(editions, names=["as_of"]).reset_index()


#: Each kind of outbreak: the arguments of ``outbreak``, and the longest delay.
KINDS = {
    "steady": ({}, 21),
    "few cases": ({"curve": lambda days: 0.7 + 0 * days}, 21),
    "growth": ({"curve": lambda days: 0.2 * np.exp(0.06 * days)}, 21),
    "decline": ({"curve": lambda days: 3000 * np.exp(-0.05 * days)}, 21),
    "a wave": ({"curve": wave}, 21),
    "a sudden turn": ({"curve": lambda days: 300 * np.exp(-0.1 * abs(days - 95))}, 21),
    "weekday patterns": ({"curve": wave, "weekend_events": 0.3, "open_days": range(5)}, 21),
    "reports once a week": ({"curve": wave, "open_days": [2]}, 28),
    "delays that shorten": ({"curve": wave, "delay": lambda d, _: 14 * 0.5 ** (d / 50)}, 28),
    "delays that lengthen": ({"curve": wave, "delay": lambda d, _: 2 * 2 ** (d / 60)}, 28),
    "delays that wander": ({"curve": wave, "delay": wandering, "weekend_events": 0.5}, 21),
    "delays that jump": ({"curve": wave, "delay": jumping, "weekend_events": 0.5}, 21),
    "each day its own delay": ({"curve": wave, "delay": batches}, 21),
    "an erratic office": ({"curve": lambda days: 20 * wave(days), "erratic": 0.4}, 21),
    "cases jump and delays wander": ({"curve": wave, "delay": wandering, "jolts": 0.2}, 21),
    "a young outbreak": ({"curve": burst, "delay": jumping}, 14),
    "weekly data": ({"curve": wave, "delay": lambda d, _: 10 + 0 * d, "weekly": True}, 42),
    "delays of two months": ({"curve": wave, "delay": lambda d, _: 20 + 0 * d}, 60),
}


def replay(table, days, max_delay, step=7):
    """The nowcast of the last period as on each of ``days``, beside its eventual count."""
    in_time = table[(table["entered"] - table["onset"]).dt.days <= max_delay]
    rows = []
    for day in days:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)
            now = nowcast(table, count="cases", as_of=day, max_delay=max_delay, step=step)
        in_period = (day - in_time["onset"]).dt.days.between(0, step - 1)
        rows.append(now.iloc[-1].to_dict() | {"eventual": in_time["cases"][in_period].sum()})
    return pd.DataFrame(rows, days)


def replay_kind(kind, seeds, step=7):
    """Replay outbreaks of one kind, each on one day, so that the trials are independent."""
    settings, max_delay = KINDS[kind]
    days = [START + pd.Timedelta(days=70 + 11 * seed % 57) for seed in seeds]
    if settings.get("curve") is burst:
        days = [START + pd.Timedelta(days=76 + seed % 20) for seed in seeds]
    if settings.get("weekly"):
        days = [day - pd.Timedelta(days=day.weekday()) for day in days]
    trials = zip(seeds, days, strict=True)
    return pd.concat(replay(outbreak(s, **settings), [day], max_delay, step) for s, day in trials)


def replay_editions(seed, first_share):
    """Nowcast a wave from its weekly editions, whose counts start near ``first_share`` and settle.

    The first edition has four weeks, the second is skipped, and each has at most eight.
    """
    rng, weeks = np.random.default_rng(seed), np.arange(26)
    eventual = (1000 + 20_000 * np.exp(-(((weeks - rng.uniform(14, 24)) / 5) ** 2))).round()
    errors = rng.normal(first_share - 1, 0.04, (26, 6)) * [1, 0.4, 0.15, 0.05, 0.02, 0]
    new = np.diff((eventual[:, None] * (1 + errors)).round(), prepend=0)
    dates = pd.date_range(START, periods=32, freq="7D")
    onset, delay = np.indices(new.shape).reshape(2, -1)
    table = pd.DataFrame(
        {"onset": dates[onset], "entered": dates[onset + delay], "cases": new.flat}
    )
    today = rng.integers(14, 26)
    editions = as_editions(table, dates[3 : today + 1].delete(1), window=8)
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        last = nowcast(editions, report="as_of", count="cases", step=7).iloc[-1]
    return last.to_dict() | {"eventual": eventual[today]}


def held(replayed, low=0.025, high=0.975):
    """The share of the intervals that held the eventual count."""
    return replayed["eventual"].between(replayed[low], replayed[high]).mean()


def relative_score(replayed):
    """The mean weighted interval score, over the mean error of the count reported so far."""
    replayed = replayed.reset_index(drop=True)
    scores = weighted_interval_score(replayed[list(LEVELS)], replayed["eventual"])
    return np.mean(scores) / (replayed["eventual"] - replayed["reported"]).abs().mean()
