"""What the summary concludes, and when it declines to."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from epilib import EpilibError, chance_of_growth, forecast
from epilib.core.messages import catalogue
from epilib.core.quantiles import DRAWS
from epilib.forecasting.trend import futures, grade, rounded_chance
from epilib.rt.serial_intervals import INTERVALS
from epitools.reading.reader import CaseFile
from epitools.report import sections
from epitools.report.case_rt import rt_of_file, without_last_days
from epitools.report.nowcast_file import NowcastFile
from epitools.report.outbreak import Outbreak
from epitools.report.summary import _REPEATED, conclusions, interval_origin
from epitools.report.voice import Voice

LEVEL = [205, 190, 214, 198, 207, 188, 211, 200]


def file_of(counts, step="7D", **fields):
    cases = pd.Series(counts, pd.date_range("2022-07-02", periods=len(counts), freq=step))
    return CaseFile(cases.rename("cases"), cases.rename("cases"), cases.index[:0], (), "", **fields)


def summary(file, language="en", interval=(8.5, 5)):
    outbreak = Outbreak(file, *interval, 7)
    vars(outbreak)["fit"] = None  # these sentences do not need the slow fit
    return " ".join(conclusions(outbreak, Voice(language)))


@pytest.mark.parametrize(("sign", "words"), [(1, "doubling"), (-1, "halving")])
def test_a_steady_trend_gives_its_doubling_or_halving_time(sign, words):
    text = summary(file_of((3000 * 2 ** (sign * np.arange(10) / 3)).round()))
    assert int(re.search(rf"now {words} every (\d+) days", text)[1]) == pytest.approx(21, abs=2)
    assert "the grade is the same" in text


def test_a_pace_has_no_interval_if_both_ends_read_the_same():
    assert "cases are now holding level. " in summary(file_of([1400] * 30))


def test_the_reports_numbers_are_the_librarys_and_need_no_fit():
    weeks = np.array([30, 41, 38, 60, 52, 75])
    outbreak = Outbreak(file_of([9, 9, *np.repeat(weeks, 7)], "D"), 8.5, 5, 7)
    assert outbreak.chance == chance_of_growth(7 * weeks)
    assert outbreak.grade == grade(outbreak.chance)
    assert (outbreak.forecast.to_numpy() == forecast(7 * weeks).round().to_numpy()).all()
    totals, (low, high) = futures(7 * weeks).sum(axis=1), outbreak.total[[0.025, 0.975]]
    assert np.mean((low <= totals) & (totals <= high)) == pytest.approx(0.95, abs=0.005)
    assert "fit" not in vars(outbreak)


def test_a_rounded_chance_is_never_certain_and_keeps_its_grade():
    for chance in np.arange(4001) / 4000:
        rounded = rounded_chance(chance)
        assert 0 < rounded < 1
        assert grade(rounded) == grade(chance)
        assert abs(rounded - chance) < 0.01001
    assert [rounded_chance(c) for c in (0.667, 0.897, 0.9, 0.252)] == [0.67, 0.89, 0.9, 0.26]


@pytest.mark.parametrize(
    ("counts", "key", "words"),
    [
        ([40, 20, 3, 2, 4], "few_recent", "and they had 9"),
        ([40, 20, 0, 0, 0], "none_recent", "No case has been reported since 2022-07-09"),
        ([40, 90], "few_weeks", "needs counts for the last three weeks"),
    ],
)
def test_a_series_without_a_grade_gets_a_reason(counts, key, words):
    outbreak = Outbreak(file_of(counts), 8.5, 5, 7)
    assert (outbreak.chance, outbreak.grade, outbreak.no_grade.key) == (None, None, key)
    assert words in summary(outbreak.file)
    assert "the chance" not in summary(outbreak.file)


def nowcast_of(counts, to_come, share):
    file = file_of(counts)
    last = file.complete.index[-1:]
    draws = pd.DataFrame([np.resize(to_come, DRAWS)], last)
    return NowcastFile.of(file, draws, pd.Series(share, last))


def test_the_chance_is_pooled_over_what_the_last_week_may_become():
    outbreak = Outbreak(nowcast_of([*LEVEL, 100], [50, 150, 50, 200], 0.5), 8.5, 5, 7)
    each = [chance_of_growth([*LEVEL, last]) for last in (150, 250, 150, 300)]
    assert outbreak.chance == pytest.approx(np.mean(each), abs=0.02)


def test_a_week_that_is_hardly_reported_gets_no_grade_and_no_forecast():
    text = summary(nowcast_of([*LEVEL, 20], [150, 210], 0.1))
    assert "The last days are unknown" in text
    assert "have 20 so far" in text
    assert "up to 2022-08-20, the grade is “unclear”" in text
    assert not any(words in text for words in ("the chance", "forecast", "should bring"))


def test_a_grade_that_rests_on_the_last_week_says_so():
    file = file_of([*LEVEL, 185, 165, 110])
    before = grade(chance_of_growth([*LEVEL, 185, 165]))
    assert before != grade(chance_of_growth(file.complete))
    assert f"up to 2022-09-03, the grade is “{before}”" in summary(file)
    shorter = summary(without_last_days(file, 3))
    assert shorter.startswith(before.capitalize())
    assert "after 2022-09-03 were left out as incomplete, as asked. Cases in them: 110." in shorter
    with pytest.raises(EpilibError, match="fewer than two counts"):
        without_last_days(file, 70)


def test_a_doubt_or_a_backlog_stands_beside_the_grade():
    file = file_of((50 * 1.3 ** np.arange(9)).round())
    assert "Check them" not in summary(file)
    doubted = summary(replace(file, flags={"correction": file.complete.index[-2:-1]}))
    assert doubted.startswith(summary(file).split(".")[0] + ". The latest counts were")
    assert "led to" not in doubted
    assert "Check them" in summary(file_of([15, 9, 5, 3, 1, 1, 0, 0, 43]))


@pytest.mark.parametrize(
    ("language", "one_case", "one_day"), [("en", "1 case", "1 day"), ("pt", "1 caso", "1 dia")]
)
def test_one_is_singular(language, one_case, one_day):
    outbreak = Outbreak(file_of([1] * 12), 8.5, 5, 7)
    vars(outbreak).update(fit=None, futures=np.ones((10, 4)))
    assert f" {one_case} (" in " ".join(conclusions(outbreak, Voice(language)))
    daily = Outbreak(file_of([50] * 30, "D"), 8.5, 5, 1)
    assert f" {one_day} " in " ".join(conclusions(daily, Voice(language)))
    assert Voice(language).count(0.7, "days") == one_day
    assert Voice(language).count(21, "days").endswith("s")


def test_a_doubt_flags_the_windows_that_it_feeds_and_hides_no_other_flag():
    file = file_of([1] * 60, "D")
    day = file.complete.index[30]
    flags = rt_of_file(replace(file, flags={"correction": pd.DatetimeIndex([day])}), 4, 1, 7)
    touched = flags.loc[flags["flag"] == "few cases; correction", "date_end"]
    assert (touched - day).dt.days.tolist() == list(range(11))  # six of the window, four to infect


def test_imported_cases_are_nobodys_secondary_cases():
    file = file_of([100] * 40, "D")
    rt = rt_of_file(replace(file, imported=file.complete * 0.4), 4, 1, 7)
    assert rt["mean"].iloc[-1] == pytest.approx(0.6, abs=0.01)


def test_a_named_interval_says_which_outbreak_it_describes():
    assert all(f"si_{name}" in catalogue() for name in INTERVALS)
    file, say = file_of(LEVEL), Voice("en")
    assert "2022 outbreak of clade II" in interval_origin(Outbreak(file, 8.5, 5, 7), say)
    assert "clade I mpox" in interval_origin(Outbreak(file, 11.4, 2.8, 7), say)
    assert interval_origin(Outbreak(file, 5, 2, 7), say) == ""
    assert "mpox" not in summary(file)


@pytest.mark.parametrize(("model_score", "marked"), [(2, True), (0.5, False)])
def test_a_model_that_lost_is_marked_above_its_estimates(model_score, marked):
    page, outbreak = {}, Outbreak(file_of([9, 30, 80, 150, 190, 140, 90, 40]), 8.5, 5, 7)
    scores = {"method": ["model", "baseline"], "score": [model_score, 1]}
    vars(outbreak)["backtest"] = pd.DataFrame(scores)
    sections.Report(outbreak, "en", page).model()
    assert ["lost its back-test" in html for html in page["model"]] == [True] * marked + [False] * 2


@pytest.mark.parametrize("counts", [[1, 0, 0, 9, 0, 1, 8, 2], [1, 0, 0, 9, 9, 9, 12, 14, 13, 14]])
def test_unreliable_estimates_do_not_set_the_scale_of_rt(counts, monkeypatch):
    shown, outbreak = [], Outbreak(file_of(counts), 8.5, 5, 7)
    monkeypatch.setattr(sections, "show", lambda figure, *_, **__: shown.append(figure.axes[0]))
    sections.Report(outbreak, "en").rt()
    rt, top = outbreak.rt, shown[0].get_ylim()[1]
    assert (rt.loc[rt["flag"] == "", "mean"] < top).all()
    assert top < rt["mean"].max()


def test_the_notes_that_the_summary_repeats_exist():
    assert set(_REPEATED) <= set(catalogue())
