"""The parts of a report agree with each other, and with the spacing of the counts.

The files have the form of publishers' files, with invented numbers.
"""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from epilib import read_cases
from epitools.reading.reader import CaseFile
from epitools.report.case_rt import rt_of_file
from epitools.report.outbreak import Outbreak
from epitools.report.summary import conclusions, why_they_differ
from epitools.report.voice import Voice

FILES = Path(__file__).parent / "files"


def outbreak_in(name):
    return Outbreak(read_cases(FILES / f"{name}.csv"), 8.5, 5, 7)


def outbreak_of(counts, gaps):
    days = np.cumsum(np.broadcast_to(gaps, len(counts)))
    cases = pd.Series(counts, pd.Timestamp("2022-07-02") + pd.to_timedelta(days, "D"), name="cases")
    return Outbreak(CaseFile(cases, cases, cases.index[:0], (), ""), 8.5, 5, 7)


def points(outbreak, language="en"):
    return conclusions(outbreak, Voice(language))


def test_rt_flags_the_backlog_that_the_report_names():
    outbreak = outbreak_in("rt-batch-unflagged")
    rt = rt_of_file(outbreak.file, 8.5, 5, 7).set_index("date_end")
    assert outbreak.backlogs.tolist() == [pd.Timestamp("2022-08-05")]
    assert rt.loc["2022-07-23":"2022-08-19", "flag"].str.contains("suspected backlog").all()
    assert not rt.loc[:"2022-07-22", "flag"].str.contains("backlog").any()


def test_a_batch_on_every_monday_is_not_a_backlog():
    counts = np.tile([140, 10, 12, 9, 11, 0, 0], 8)
    assert (outbreak_of(counts, 1).rt["flag"].tail(30) == "").all()
    counts[28] = 900
    assert len(outbreak_of(counts, 1).backlogs) == 1


@pytest.mark.parametrize(
    ("language", "fall", "last", "days"),
    [
        ("en", "fallen in each of the last 3 months", "month had 170, against 380", "7 days"),
        ("pt", "caíram em cada um dos últimos 3 meses", "mês teve 170, contra 380", "7 dias"),
    ],
)
def test_monthly_counts_are_spoken_of_as_months(language, fall, last, days):
    said = points(outbreak_in("report-monthly-seven-days"), language)
    assert fall in said[0]
    assert last in " ".join(said)
    assert days not in " ".join(said)


def test_fortnights_are_spoken_of_as_fortnights():
    said = points(outbreak_of([90, 80, 120, 170, 260], 14))
    assert "risen in each of the last 3 periods" in said[0]
    assert "Over 14 days" in " ".join(said)


@pytest.mark.parametrize(
    "counts", [[50, 60, 57, 54, 50], [100, 300, 200, 400, 200], [30, 20, 22, 25, 400]]
)
def test_chance_one_move_or_a_backlog_gives_long_periods_no_direction(counts):
    assert "cannot tell" in points(outbreak_of(counts, 30))[0]


def test_nothing_is_fitted_to_weeks_that_were_cut_from_months():
    outbreak = outbreak_in("report-fits-monthly-tail")
    assert (outbreak.growth, outbreak.fit, outbreak.forecasts, outbreak.backtest) == (None,) * 4


@pytest.mark.parametrize(
    ("gaps", "weeks"),
    [
        ([7] * 6 + [14] + [7] * 3, 11),  # one missed report is bridged
        ([7] * 9 + [14] * 2, 0),
        ([7] * 9 + [28], 0),
        ([30] * 9 + [7] * 6, 6),
        ([1] * 40 + [30] + [1] * 23, 3),
    ],
)
def test_only_the_latest_stretch_of_weekly_reports_is_used(gaps, weeks):
    assert len(outbreak_of(10 * np.array(gaps), gaps).usable_weeks) == weeks


def test_interpolated_weeks_are_not_reports():
    file = outbreak_of([50] * 16, 7).file
    filled = replace(file, interpolated=file.complete.index[[9, 10, 11, 13, 14]])
    assert Outbreak(filled, 8.5, 5, 7).usable_weeks.empty


@pytest.mark.parametrize(
    ("ratio", "english", "portuguese"),
    [(0.7, "Declining", "Em queda"), (1, "Unclear", "Tendência incerta"), (1.3, "Growing", "Em c")],
)
def test_the_grade_comes_first_in_one_sentence(ratio, english, portuguese):
    outbreak = outbreak_of((900 * ratio ** np.arange(9)).round(), 7)
    vars(outbreak)["fit"] = None  # the conclusion does not need the slow fit
    for language, grade in (("en", english), ("pt", portuguese)):
        assert re.fullmatch(rf"{grade}[^.]* [1-9]\d?%\.", points(outbreak, language)[0])


def check_agreement(counts):
    """Read the summary as a user would, and hold its words against its numbers and the counts."""
    outbreak = outbreak_of(counts, 7)
    vars(outbreak).update(fit=None, earlier=None)
    said = points(outbreak)
    text, why = " ".join(said), why_they_differ(outbreak, Voice("en"))
    assert not why or why in said

    def numbers(pattern):
        found = re.search(pattern.replace("#", r"(\d[\d,]*(?:\.\d+)?)"), text)
        return [float(n.replace(",", "")) for n in found.groups()] if found else []

    (percent,) = numbers("last three is #%")
    side = (percent >= 75) - (percent <= 25)
    assert side == ("growing" in said[0].lower()) - ("declining" in said[0].lower())
    rt, low, high = numbers(r"about # others \(Rt, with a 95% interval of # to #") or (1, 1, 1)
    (fourth,) = numbers(r"For the week to \S+ the forecast is about #")
    last, past = counts[-1], np.mean(counts[-3:])
    ahead = np.sign(fourth - last) * (abs(fourth - last) > max(0.2 * last, 3))
    sure = (low > 1) - (high < 1)
    if sure not in (0, side) or min(side * (rt - 1), side * ahead, ahead * (rt - 1)) < 0:
        assert why
        assert "includes 1" not in why

    if "the latest rise" in why:
        assert last > counts[-2] and rt >= 1 and side < 1
    if "the latest fall" in why:
        assert last < counts[-2] and rt <= 1 and side > -1
    if "includes 1" in why:
        assert low <= 1 <= high and side * (rt - 1) >= 0
    if "different weeks" in why:
        alone, to_come, mean = numbers("alone had #.* average about #, against #")
        assert (alone, mean) == (last, round(past)) and side * (to_come - mean) >= 0
    if "all the same" in why:
        mean, least, most = numbers("averaged #, .* from # to #")
        assert side == 0 and least <= mean == round(past) <= most
    if "tends to slow" in text:
        assert last > counts[-2] and side == 1 and fourth < numbers("would give about #")[0]
    if "may ease" in text:
        assert last < counts[-2] and side == -1 and fourth >= numbers("would give about #")[0]
    return why


@pytest.mark.parametrize("seed", range(12))
def test_a_summary_agrees_with_itself_on_random_counts(seed):
    rng = np.random.default_rng(seed)
    check_agreement(4 + rng.poisson(40 * np.exp(rng.normal(0, 0.4, 8).cumsum())))


def test_a_low_grade_after_a_recovery_is_explained():
    assert check_agreement([900, 700, 500, 300, 100, 150])


@pytest.mark.slow
def test_every_week_of_the_whos_series_agrees_with_itself(external_file):
    table = pd.read_csv(external_file("who_africa_weekly")).sort_values("week_end_date")
    reasons = []
    for _, counts in table.groupby("country")["new_confirmed_cases"]:
        counts = counts.clip(lower=0).to_numpy()
        # Rt takes long on years of counts, and its last value needs only the latest.
        seen = [counts[max(0, n - 12) : n] for n in range(3, len(counts) + 1)]
        reasons += [check_agreement(weeks) for weeks in seen if weeks[-3:].sum() >= 10]
    assert len(reasons) > 300
    for kind in ("the latest rise", "different weeks", "all the same", "includes 1"):
        assert any(kind in why for why in reasons), kind
