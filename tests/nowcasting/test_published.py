"""Reports as they are published: editions, delays, withdrawals, stray dates and pauses."""

import warnings

import numpy as np
import pandas as pd
import pytest

from epilib import EpilibError, nowcast
from epilib.nowcasting.tables import are_editions, dated_cases
from tests.benchmarks.delayed import KINDS, as_editions, outbreak
from tests.nowcasting.test_nowcast import day, table_of

#: Two months of 200 cases a day, half reported on the day and half on the next, as on day 60.
HALVES = table_of([[100, 100]] * 61).iloc[:-1]


def warned(table, **options):
    """The nowcast, by the week unless asked otherwise, and its warnings as one text."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        result = nowcast(table, **{"count": "cases", "step": 7} | options)
    return result, " ".join(str(warning.message) for warning in caught)


def with_rows(table, *rows):
    added = [(day(onset), day(entered), cases) for onset, entered, cases in rows]
    return pd.concat([table, pd.DataFrame(added, columns=table.columns)])


@pytest.mark.parametrize(
    "strays",
    [
        [(60, 65, 1)],
        [(65, 65, 1)],
        [(20, 65, 1)],
        [(60, 61, 1)],
        [(61, 61, 1), (60, 61, 1)],
        [(60, 65, 100)],
        [(58, 63, 1), (70, 72, 1), (40, 100, 2), (59, 424, 1)],
        [(-46, 60, 1)],
        [(-100, 0, 1)],
        [(-30, 30, 1), (-60, 31, 1), (-365, 5, 300)],
    ],
)
def test_a_few_rows_set_neither_today_nor_the_longest_delay(strays):
    result, text = warned(with_rows(HALVES, *strays))
    pd.testing.assert_frame_equal(result, warned(HALVES)[0])
    assert result[0.5].iloc[-1] == pytest.approx(1400, abs=5)
    assert result.attrs["max_delay"] == 1
    for onset, entered, _ in strays:
        assert f"{day(onset).date()} / {day(entered).date()}" in text


@pytest.mark.parametrize("kind", KINDS)
def test_an_ordinary_table_is_taken_as_it_is_and_its_running_totals_are_not(kind):
    table = outbreak(1, **KINDS[kind][0]).query("entered <= @day(98)")
    result, text = warned(table)
    assert result.index[-1] == table["entered"].max()
    assert not any(word in text for word in ("stray", "totals", "pause"))
    totals = table.assign(cases=table.groupby("onset")["cases"].cumsum())
    assert warned(totals, editions=True)[0].equals(result)
    if table["onset"].value_counts().median() > 2:
        assert "running totals" in warned(totals)[1]


def test_the_last_reports_of_a_finished_table_are_no_strays():
    result, text = warned(table_of([[100, 50, 10, 1]] * 30))
    assert (result["reported"].sum(), text) == (160 * 30, "")


def test_totals_that_run_from_date_to_date_are_warned_of():
    totals = HALVES.assign(cases=np.arange(len(HALVES)) // 2 * 100 + 100)
    assert "not running totals" in warned(totals)[1]


@pytest.mark.parametrize(("entered", "options"), [(50, {}), (33, {"max_delay": 1})])
def test_a_withdrawal_that_comes_too_late_is_named(entered, options):
    result, text = warned(with_rows(HALVES, (30, entered, -150)), **options)
    assert result.equals(warned(HALVES)[0])
    assert f"too late for the nowcast to count it: 150 (event / report: {day(30).date()}" in text


@pytest.mark.parametrize("days", [2, 5, 20])
@pytest.mark.parametrize("max_delay", [None, 0, 1, 10])
def test_the_cases_of_a_long_pause_are_unknown(days, max_delay):
    table = table_of([[200]] * 61) if max_delay == 0 else HALVES
    result, text = warned(table, as_of=day(60 + days), max_delay=max_delay)
    assert result[0.025].iloc[-1] < 1400 < result[0.975].iloc[-1]
    assert "are unknown" in text


def test_a_trickle_does_not_end_a_pause():
    result, text = warned(with_rows(HALVES, (63, 64, 3)), as_of=day(65))
    assert result[0.025].iloc[-1] < 1400 < result[0.975].iloc[-1]
    assert "are unknown" in text
    with pytest.raises(EpilibError, match="stop on 2024-03-01"):
        warned(HALVES, as_of=day(500))


@pytest.mark.parametrize("reopened", [40, 57, 60])
@pytest.mark.parametrize("max_delay", [None, 1])
def test_the_backlog_of_a_pause_counts_and_is_no_usual_delay(reopened, max_delay):
    is_held_up = HALVES["entered"].between(day(reopened - 9), day(reopened))
    table = HALVES.assign(entered=HALVES["entered"].mask(is_held_up, day(reopened)))
    result, _ = warned(table, max_delay=max_delay, step=1)
    assert result.attrs["max_delay"] == 1
    assert result[0.5].to_numpy() == pytest.approx(200, abs=3)


@pytest.mark.parametrize("window", [4, 99])
@pytest.mark.parametrize("first", [0, 30])
@pytest.mark.parametrize("shares", [[0.6, 0.3, 0.1], [1.2, -0.15, -0.05], [0.9, 0.2, -0.1]])
def test_editions_give_the_eventual_counts(shares, first, window):
    eventual = (2e4 * np.exp(np.sin(np.arange(40) / 4))).round(-2)
    reports = table_of(np.outer(eventual, shares).round(), unit=7)
    releases = [day(7 * week) for week in range(first, 40) if week not in (31, 36)]
    result, text = warned(as_editions(reports, releases, window), report="as_of")
    assert "taken for editions" in text
    assert result[0.5][-12:-1].to_numpy() == pytest.approx(eventual[-12:-1], rel=0.02)
    last = result.iloc[-1]
    assert last[0.025] < eventual[-1] < last[0.975]
    if min(shares[1:]) * max(shares[1:]) > 0:  # a skipped release hides a rise that is undone
        assert last[0.5] == pytest.approx(eventual[-1], rel=0.02)


def test_a_weekly_release_may_come_a_day_early():
    table = table_of([[900, 100]] * 20, unit=7).iloc[:-1]
    table["entered"] += pd.to_timedelta(np.where(table["entered"] == day(133), 3, 4), "D")
    assert warned(table)[0][0.5].iloc[-1] == pytest.approx(1000, rel=0.02)


@pytest.mark.parametrize(
    ("counts", "verdict"),
    [
        ([100, 100], False),
        ([20, 50, 30], False),
        ([100, 100, 100], None),
        ([20, 70, 100], None),
        ([90, 100, 100, 100], True),
        ([110, 102, 100, 100], True),
    ],
)
def test_editions_are_told_from_new_reports(counts, verdict):
    cases = dated_cases(table_of([counts] * 30), "onset", "entered", "cases")
    assert are_editions(cases, "entered") is verdict


@pytest.mark.parametrize(("unit", "header", "scale"), [(1, "lag", 1), (7, "lag", 1), (7, "lag", 7)])
@pytest.mark.parametrize("future", [np.nan, 0])
def test_delays_stand_for_dates_of_report(unit, header, scale, future):
    table = table_of([[50, 30, 20]] * 30, unit)
    is_future = table["entered"] > day(29 * unit)
    by_delay = table.assign(cases=table["cases"].mask(is_future, future))
    by_delay[header] = np.tile([0, scale, 2 * scale], 30)
    assert warned(by_delay, report=header)[0].equals(warned(table[~is_future])[0])
