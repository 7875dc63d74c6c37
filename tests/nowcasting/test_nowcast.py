"""The nowcast, against triangles worked by hand, closed forms and simulated outbreaks."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import poisson

from epilib import EpilibError, nowcast
from epilib.core.quantiles import LEVELS
from epilib.nowcasting.ladder import chain_ladder, links
from epilib.nowcasting.tables import dated_cases
from epilib.nowcasting.triangle import reporting_triangle
from tests.benchmarks.delayed import KINDS, START, held, outbreak, relative_score, replay_kind


def day(number):
    return START + pd.Timedelta(days=number)


def table_of(rows, unit=1):
    """``rows[t][d]`` is the number of cases of period t that were reported d periods later."""
    cells = [(t, t + d, count) for t, row in enumerate(rows) for d, count in enumerate(row)]
    dated = [(day(unit * t), day(unit * r), count) for t, r, count in cells]
    return pd.DataFrame(dated, columns=["onset", "entered", "cases"])


def triangle_of(table, **options):
    return reporting_triangle(dated_cases(table, "onset", "entered", "cases"), **options)


def now(table, last=99, **options):
    return nowcast(table, count="cases", as_of=day(last), **options)


@pytest.fixture(scope="module")
def steady():
    return outbreak(0, delay=lambda days, _: 3 + 0 * days, length=100)


def test_a_triangle_worked_by_hand():
    rows = [[10, 6, 4], [20, 10, 10], [12, 8, 5], [18, 16, 6], [20, 10], [15]]
    triangle = triangle_of(table_of(1000 * np.array(row) for row in rows), max_delay=2)
    known = [[10, 16, 20], [20, 30, 40], [12, 20, 25], [18, 34, 40], [20, 30, 30], [15, 15, 15]]
    assert (triangle.known / 1000).tolist() == known
    unweighted = links(triangle.known, np.array([5]), half_life=np.inf, others=1)
    assert unweighted[0, 0] == pytest.approx([80 / 130, 100 / 125], rel=1e-4)


@pytest.mark.parametrize("unit", [1, 7])
def test_fixed_shares_are_recovered_whatever_the_curve(unit):
    eventual = 1e5 * np.exp(np.sin(np.arange(60) / 6))
    table = table_of(np.outer(eventual, [0.4, 0.3, 0.2, 0.1]).round(), unit)
    share = chain_ladder(triangle_of(table, as_of=day(59 * unit), max_delay=3 * unit)).share
    assert share == pytest.approx([0.4, 0.7, 0.9], rel=1e-4)
    result = now(table, 59 * unit, max_delay=3 * unit, step=unit)
    assert result[0.5].to_numpy() == pytest.approx(eventual, rel=0.02)


def test_the_interval_is_never_narrower_than_chance_alone_makes_it():
    today = now(table_of([[10, 10]] * 100)).iloc[-1]
    assert today[0.025] <= 10 + poisson.ppf(0.025, 10)
    assert today[0.975] >= 10 + poisson.ppf(0.975, 10)
    assert today[0.5] == pytest.approx(20, abs=1)


def test_an_office_that_reports_only_on_mondays():
    onset = pd.date_range(START, periods=100)
    table = pd.DataFrame({"onset": onset, "entered": onset + pd.offsets.Week(weekday=0)})
    with pytest.warns(UserWarning, match="Too little has arrived"):
        sunday = now(table.assign(cases=50), 97, step=7).iloc[-1]
    assert sunday["reported"] == 0
    assert sunday[0.025] < 350 < sunday[0.975] < 1000
    monday = now(table.assign(cases=50), 98, step=7).iloc[-1]
    assert monday["reported"] == 300
    assert monday[0.5] == pytest.approx(350, abs=10)


@pytest.mark.parametrize("step", [1, 7, 30])
def test_the_form_of_the_result(steady, step):
    result = now(steady, max_delay=10, step=step)
    assert result.columns.tolist() == ["reported", *LEVELS]
    assert result.index.equals(pd.date_range(end=day(99), periods=len(result), freq=f"{step}D"))
    known = steady[steady["entered"] <= day(99)]
    in_time = (known["entered"] - known["onset"]).dt.days <= 10
    assert result["reported"].sum() == known.loc[in_time, "cases"].sum()
    assert (np.diff(result, axis=1) >= 0).all()
    assert (result.loc[: day(89)].nunique(axis=1) == 1).all()
    assert result.iloc[-1][0.5] > result.iloc[-1]["reported"]


def test_later_reports_and_the_form_of_the_table_change_nothing(steady):
    known = steady[steady["entered"] <= day(90)]
    line_list = known.loc[known.index.repeat(known["cases"]), ["onset", "entered"]]
    line_list = line_list.sample(frac=1, random_state=0)
    expected = now(steady, 90)
    with_hours = (line_list + pd.Timedelta(hours=23)).apply(lambda d: d.dt.tz_localize("Etc/GMT+3"))
    for table in (line_list, line_list.astype(str), line_list.map(pd.Timestamp.date), with_hours):
        assert nowcast(table).to_numpy().tolist() == expected.to_numpy().tolist()
    assert not now(steady, 90, seed=1).equals(expected)


def test_without_delays_nothing_is_added():
    assert (now(table_of([[5]] * 100)) == 5).all(axis=None)


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_intervals_hold_and_beat_the_raw_count(kind):
    replayed = replay_kind(kind, range(500, 520))
    assert held(replayed) >= 0.85  # a true 95% interval fails this once in 60 times
    assert relative_score(replayed) < 0.5


def test_faulty_rows_are_counted_and_named(steady):
    faulty = [(day(50), day(40), 3), (pd.NaT, day(60), 2), (day(30), day(38), -1000)]
    table = pd.concat([steady, pd.DataFrame(faulty, columns=steady.columns)])
    with pytest.warns(UserWarning, match="Cases") as caught:
        result = now(table, max_delay=14)
    undated, early, withdrawn = (str(warning.message) for warning in caught)
    assert "report: 2." in undated
    assert "event: 3 (event / report: 2024-02-20 / 2024-02-10)" in early
    assert "withdrawn" in withdrawn
    added = result["reported"] - now(steady, max_delay=14)["reported"]
    assert added[day(50)] == 3
    assert result.loc[day(30), "reported"] == 0


@pytest.mark.filterwarnings("ignore:Too little has arrived")
@pytest.mark.parametrize(("unit", "closed"), [(1, 1), (1, 3), (7, 1)])
def test_a_holiday_is_not_taken_for_a_fall_in_cases(unit, closed):
    table = table_of([[500, 200, 100, 100, 50, 50]] * 60, unit)
    table = table[table["entered"] <= day((59 - closed) * unit)]
    with pytest.warns(UserWarning, match="a pause in reporting"):
        result = now(table, 59 * unit, max_delay=10 * unit, step=unit)
    assert result["reported"].iloc[-1] == 0
    assert result[0.5].tail(3).to_numpy() == pytest.approx(1000, rel=0.1)


def test_a_quiet_day_is_no_pause_if_cases_are_few():
    assert triangle_of(table_of([[1, 1]] * 60).iloc[:-3], as_of=day(59)).paused == 0


def test_a_date_of_birth_typed_as_an_onset_changes_nothing(steady):
    slip = pd.DataFrame([(pd.Timestamp("1984-03-01"), day(60), 1)], columns=steady.columns)
    with pytest.warns(UserWarning, match="far later than all the others: 1.*1984-03-01"):
        assert now(pd.concat([steady, slip])).equals(now(steady))


def test_text_whose_offset_changes_in_summer_keeps_its_local_day(steady):
    late_evening = steady["entered"] + pd.Timedelta(hours=23)
    text = late_evening.dt.tz_localize("America/New_York").astype(str)
    assert now(steady.assign(entered=text)).equals(now(steady))


def test_a_short_history_is_refused_or_warned_of(steady):
    with pytest.raises(EpilibError, match=r"history is too short.* 12 d ago.* need 17"):
        now(steady, 12, max_delay=14)
    with pytest.warns(UserWarning, match="history of 10 days is short"):
        assert now(steady, 10).attrs["max_delay"] == 5


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        (lambda t: t.to_numpy(), {}, "must be a pandas DataFrame"),
        (lambda t: t, {"event": "onsett"}, "onset"),
        (lambda t: t, {"event": "entered"}, "one column of its own"),
        (lambda t: t.assign(onset="3/4/2024"), {}, "'3/4/2024', which is neither a date"),
        (lambda t: t.assign(onset=20240101), {}, "neither a date"),
        (lambda t: t.assign(cases="many"), {}, "must be numbers"),
        (lambda t: t.assign(cases=np.nan), {}, "NaN or infinite"),
        (lambda t: t.head(0), {}, "Too little has arrived"),
        (lambda t: t.head(5).assign(cases=1), {}, "needs 10 cases"),
        (lambda t: t.assign(entered=day(99)), {}, "all reported within a week from 2024-04-09"),
        (lambda t: t.assign(onset=t["onset"].map(lambda d: d.replace(day=1))), {}, "by the week"),
        (lambda t: t, {"max_delay": -1}, "whole number of days"),
        (lambda t: t, {"step": 0}, "step must be"),
        (lambda t: t, {"as_of": "soon"}, "as_of holds 'soon'"),
        (lambda t: t, {"as_of": "2020-01-01"}, "Too little has arrived"),
    ],
)
@pytest.mark.filterwarnings("ignore:The counts were taken for editions")
def test_bad_input_is_named(steady, change, options, message):
    with pytest.raises(EpilibError, match=message):
        nowcast(change(steady), **{"count": "cases", "as_of": day(99)} | options)
