"""Totals for the year or the season to date are never taken for new cases in silence."""

from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pytest

from epilib import read_cases

NEW = np.random.default_rng(2).poisson(40, 30)


def weeks(first):
    return [first + timedelta(weeks=n) for n in range(30)]


def restarting(counts, week):
    return [*counts[:week].cumsum(), *counts[week:].cumsum()]


def test_totals_for_the_year_to_date_need_no_option():
    file = read_cases(Path(__file__).parent / "files" / "year-to-date-weeks.csv")
    assert (file.cases.sum(), file.cases["2023-01-07"]) == (13005, 120)


@pytest.mark.parametrize("header", ["total_cases", "cases", "cumulative cases", "Total"])
@pytest.mark.parametrize("week", [4, 15, 27])
@pytest.mark.parametrize("restart", [date(2023, 1, 7), date(2023, 7, 8)])
def test_the_answers_lead_to_the_new_cases(follow, header, week, restart):
    days = weeks(restart - timedelta(weeks=week))
    rows = [["date", header], *zip(days, restarting(NEW, week), strict=True)]
    file, _ = follow(rows, ["--counts cumulative", "--negative restart"])
    assert file.cases.tolist() == list(NEW)


def test_a_restart_in_the_last_row_is_asked_about(follow):
    rows = [
        ["date", "total cases"],
        *zip(weeks(date(2022, 6, 18)), restarting(NEW, 29), strict=True),
    ]
    file, given = follow(rows, ["--counts cumulative", "--negative restart"])
    assert (file.cases.tolist(), len(given)) == (list(NEW), 2)


def test_growing_new_cases_may_end_with_an_incomplete_count(read, daily):
    counts = [*(10 * 1.3 ** np.arange(15)).astype(int), 50]
    assert read(daily(cases=counts)).cases.tolist() == counts


def test_a_place_that_stops_is_not_held_into_the_next_year(read):
    days = weeks(date(2022, 9, 24))
    rows = [["a", day, n] for day, n in zip(days, restarting(NEW, 15), strict=True)]
    rows += [["b", day, n + 1] for n, day in enumerate(days[:15])]
    file = read([["place", "date", "cumulative"], *rows], "--sum-rows --missing next")
    assert file.cases.tolist() == [*(NEW[:15] + 1), *NEW[15:]]


def tycho(singles, totals, flagged, new=NEW):
    """Thirty weeks, of which the 21st starts a year. Both kinds of row have the same columns."""
    ends, rows = weeks(date(2021, 8, 21)), []
    for n, total in enumerate(restarting(new, 20)):
        first = ends[0 if n < 20 else 20] - timedelta(6)
        rows += [["Ohio", ends[n] - timedelta(6), ends[n], new[n], 0]] * (n in singles)
        rows += [["Ohio", first, ends[n], total, 1]] * (n in totals)
    header = "Admin1Name PeriodStartDate PeriodEndDate CountValue PartOfCumulativeCountSeries"
    return [row[: 4 + flagged] for row in [header.split(), *rows]]


@pytest.mark.parametrize("flagged", [False, True])
@pytest.mark.parametrize(
    ("singles", "totals"), [(range(30), range(30)), (range(20), range(20, 30))]
)
def test_weekly_rows_beside_running_totals_are_asked_about(ask, read, singles, totals, flagged):
    rows = tycho(singles, totals, flagged)
    assert ask(rows) == ["--counts new", "--counts cumulative"]
    new = read(rows, "--counts new").cases.tolist()
    # Unless a flag tells, the first total of a year is also the count of its week.
    assert new == list(NEW[: len(singles) + (not flagged)])
    assert read(rows, "--counts cumulative").cases.tolist() == list(NEW[totals])


def test_totals_restart_where_their_first_day_changes(read):
    new = np.array([1] * 20 + [30] * 10)  # the second year opens above the first one's total
    assert read(tycho([], range(30), False, new)).cases.tolist() == list(new)
