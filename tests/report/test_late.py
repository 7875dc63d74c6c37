"""`--report-date-column`: reading such a file, and what the nowcast does to each result."""

import io
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from bs4 import BeautifulSoup
from scipy.stats import norm

from epilib import EpilibError, nowcast, read_cases
from epilib.papers.datasets import registry
from epitools.cli import main
from epitools.reading.reader import CaseFile
from epitools.report.case_rt import without_last_days
from epitools.report.late import read_outbreak
from epitools.report.nowcast_file import redrawn
from epitools.report.outbreak import Outbreak
from epitools.report.summary import conclusions
from epitools.report.voice import Voice
from tests.benchmarks.delayed import START, as_editions, outbreak
from tests.nowcasting.test_nowcast import day, table_of
from tests.nowcasting.test_published import HALVES, with_rows

TODAY = START + pd.Timedelta(days=70)
FLAG = ["--report-date-column", "entered"]


def known(**settings):
    """Steady cases, so Rt is 1, as they stand on TODAY."""
    table = outbreak(0, **settings)
    return table[table["entered"] <= TODAY]


def line_list(table):
    return table.loc[table.index.repeat(table["cases"])].drop(columns="cases")


@pytest.fixture
def save(tmp_path):
    def save(table):
        table.to_csv(tmp_path / "cases.csv", index=False)
        return str(tmp_path / "cases.csv")

    return save


@pytest.fixture
def rt(save, capsys):
    def rt(table, *options):
        assert main(["rt", save(table), "--si", "madewell2022", *options]) == 0
        out, notes = capsys.readouterr()
        return pd.read_csv(io.StringIO(out)), notes

    return rt


def test_rt_is_corrected_and_widened_and_keeps_its_columns(rt):
    raw, notes = rt(line_list(known()), "--date-column", "onset")
    assert "add --report-date-column entered" in notes
    late, notes = rt(line_list(known()), *FLAG)
    assert "add --report-date-column" not in notes
    assert late.columns.tolist() == [*raw.columns, "share_reported"]
    pd.testing.assert_frame_equal(late[raw.columns].head(30), raw.head(30))
    assert raw["q975"].iloc[-1] < 0.7
    assert late["q025"].iloc[-1] < 1 < late["q975"].iloc[-1]
    assert late["sd"].iloc[-1] > 1.5 * late["sd"].iloc[30]


def test_a_table_of_counts_is_read_as_its_line_list_is(rt):
    pd.testing.assert_frame_equal(rt(known(), *FLAG)[0], rt(line_list(known()), *FLAG)[0])


def test_the_file_agrees_with_the_library(save):
    file = read_outbreak(save(known()), "entered")
    expected = nowcast(known(), count="cases", step=7).iloc[-1]
    assert file.reported.tail(7).sum() == expected["reported"]
    assert file.complete.tail(7).sum() == pytest.approx(expected[0.5], abs=0.5)
    assert without_last_days(file, 3).possible(5).shape == (5, len(file.complete) - 3)


def test_without_the_option_the_file_is_read_as_ever(save):
    path = save(line_list(known()))
    ours, theirs = (
        read_outbreak(path, None, date_column="onset"),
        read_cases(path, date_column="onset"),
    )
    assert ours.complete.equals(theirs.complete)
    assert (ours.notes[:-1], ours.sha256) == (theirs.notes, theirs.sha256)


def test_without_the_option_the_questions_are_the_readers(save):
    path = save(line_list(known()).rename(columns={"entered": "report date"}))
    with pytest.raises(EpilibError, match="--date-column") as theirs:
        read_cases(path)
    with pytest.raises(EpilibError) as ours:
        read_outbreak(path, None)
    assert str(ours.value) == str(theirs.value)


@pytest.mark.parametrize("header", ["date", "week_start"])
def test_weekly_counts(rt, header):
    table = known(weekly=True).rename(columns={"onset": header})
    last = rt(table, *FLAG)[0].iloc[-1]
    assert pd.Timestamp(last["date_end"]) == TODAY + pd.Timedelta(days=6 * (header != "date"))
    assert last["q025"] < 1 < last["q975"]


def test_places_are_chosen_or_added_only_on_request(save):
    path = save(pd.concat([known().assign(state="PE"), known()[::2].assign(state="SP", cases=1)]))
    with pytest.raises(EpilibError, match="--place PE"):
        read_outbreak(path, "entered")
    assert read_outbreak(path, "entered", place="PE").cases.sum() == known()["cases"].sum()
    both = known()["cases"].sum() + len(known()[::2])
    assert read_outbreak(path, "entered", sum_rows=True).cases.sum() == both


def test_imported_cases_keep_their_share(save):
    cases = line_list(known())
    cases["imported"] = np.resize(["yes", "no"], len(cases))
    file = read_outbreak(save(cases), "entered")
    assert file.imported.tail(3).sum() / file.complete.tail(3).sum() == pytest.approx(0.5, abs=0.05)


def test_it_declines_when_little_has_arrived(save):
    file = read_outbreak(save(known(delay=lambda days, _: 14 + 0 * days)), "entered")
    analysis = Outbreak(file, 8.5, 5, 7)
    last = analysis.rt.iloc[-1]
    assert (last["date_end"], last["flag"]) == (TODAY, "little reported")
    assert np.isnan(last["mean"])
    headline, reason, *_ = conclusions(analysis, Voice("en"))
    assert "cannot tell" in headline
    assert "are unknown" in reason


def test_a_week_without_reports_gives_no_rt_and_is_named_in_the_summary(save):
    table = known(weekly=True)
    last_week = table["entered"].max()
    table.loc[table["entered"] == last_week, "cases"] = 0
    analysis = Outbreak(read_outbreak(save(table), "entered"), 8.5, 5, 7)
    summary = " ".join(conclusions(analysis, Voice("en")))
    assert analysis.rt["flag"].iloc[-1] == "little reported"
    assert "a pause in reporting" in summary
    assert analysis.grade is None


def test_one_stray_date_among_weeks_is_named(save):
    table = line_list(known(weekly=True)).reset_index(drop=True)
    table.loc[0, "onset"] = pd.Timestamp("1984-03-01")
    file = read_outbreak(save(table), "entered")
    assert file.cases.sum() == len(table) - 1
    assert "1984-03-01" in " ".join(file.notes)


def test_a_file_without_delays_is_left_as_it_is(save):
    cases = line_list(outbreak(0, length=70)).assign(entered=lambda table: table["onset"])
    analysis = Outbreak(read_outbreak(save(cases), "entered"), 8.5, 5, 7)
    assert analysis.file.complete.sum() == len(cases)
    assert (analysis.rt["share_reported"] == 1).all()
    assert analysis.file.quantiles([0.975]).sum().item() == len(cases)


@pytest.mark.slow
def test_growth_is_not_taken_for_a_fall_and_the_forecast_widens(save):
    file = read_outbreak(save(known(curve=lambda days: 5 * np.exp(0.04 * days))), "entered")
    exact = CaseFile(file.cases, file.complete, file.interpolated, (), "")
    late, exact, raw = (
        Outbreak(f, 8.5, 5, 7) for f in (file, exact, replace(exact, complete=file.reported))
    )
    assert raw.growth.direction != 1
    assert late.growth.direction == 1
    assert late.growth.low < 7 * 0.04 < late.growth.high
    for method, table in late.forecasts.items():
        assert np.ptp(table.iloc[0]) > np.ptp(exact.forecasts[method].iloc[0]), method


@pytest.mark.parametrize(
    "table",
    [
        line_list(known()).rename(columns={"entered": "discharged"}),
        line_list(known()).assign(entered=lambda t: t["onset"] - (t["entered"] - t["onset"])),
        known().groupby("onset", as_index=False).agg({"entered": "max", "cases": "sum"}),
    ],
)
def test_other_dates_are_not_offered(rt, table):
    assert "--report-date-column" not in rt(table, "--date-column", "onset")[1]


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        (known(), {"date_column": "entered"}, "two different columns"),
        (known().rename(columns={"entered": "enterd"}), {}, "--report-date-column enterd"),
        (known().assign(entered="soon"), {}, "soon"),
        (known().rename(columns={"cases": "cumulative cases"}), {}, "not running totals"),
        (
            line_list(known()).assign(onset=lambda t: t["onset"].dt.strftime("%Y-%m")),
            {},
            "day or by the week",
        ),
    ],
)
def test_a_file_that_cannot_be_used_is_refused(save, table, options, message):
    with pytest.raises(EpilibError, match=message):
        read_outbreak(save(table), "entered", **options)


def test_redrawing_recovers_a_normal_distribution():
    levels = [0.1, 0.5, 0.9]
    draws = redrawn(norm.ppf(levels, 3, 2), levels, 2000)
    assert (draws.mean(), draws.std()) == pytest.approx((3, 2), rel=1e-3)


@pytest.mark.slow
def test_the_report_in_portuguese(save, tmp_path):
    command = [sys.executable, "-m", "epilib", "report", save(known()), *FLAG, "--lang", "pt"]
    subprocess.run([*command, "-o", tmp_path / "r.html", "--tables", tmp_path / "t"], check=True)
    page = BeautifulSoup((tmp_path / "r.html").read_text("utf-8"), "html.parser")
    assert "As notificações atrasadas devem levá-los" in page.select_one("#summary").text
    assert "mas não as notificações atrasadas" not in page.text
    cases = pd.read_csv(tmp_path / "t" / "cases.csv")
    assert cases.columns[:4].tolist() == ["date", "cases", "interpolated", "suspected_backlog"]
    assert cases["cases"].sum() == known()["cases"].sum()
    assert cases["nowcast_q025"].iloc[-1] < 40 < cases["nowcast_q975"].iloc[-1]


FILES = Path(__file__).parent / "files"


def test_editions_are_not_added_up(rt):
    file = read_outbreak(FILES / "snapshots.csv", "as_of")
    assert file.cases.sum() == 1815
    assert not any(note.key == "undated" for note in file.notes)
    assert file.complete.iloc[-1] == pytest.approx(350, abs=3)
    table, _ = rt(pd.read_csv(FILES / "snapshots.csv"), "--report-date-column", "as_of")
    assert table["share_reported"].iloc[-1] == pytest.approx(0.9, abs=0.005)


@pytest.mark.parametrize("wide", [False, True])
def test_counts_by_delay(save, wide):
    table = pd.read_csv(FILES / "delay-column.csv")
    if wide:
        table = table.set_index(["specimen_date", "days_to_reported"])["cases"].astype("Int64")
        table = table.unstack().add_prefix("d").reset_index()
    file = read_outbreak(save(table), "d0" if wide else "days_to_reported")
    assert file.cases.sum() == 229
    # The complete days have 18 to 23 cases, and these two have 16 and 6 so far.
    assert file.complete.tail(2).between(18, 25).all()


def test_skipped_releases_do_not_make_a_flat_series_grow(rt):
    table, _ = rt(pd.read_csv(FILES / "skipped-release.csv"), "--report-date-column", "reported")
    assert table["q025"].iloc[-1] < 1 < table["q975"].iloc[-1]
    assert table["share_reported"].iloc[-1] == pytest.approx(0.95, abs=0.005)


@pytest.fixture(scope="module")
def hub():
    """Weekly editions of two states and their total, which are revised up and then down."""
    weeks, states = pd.date_range(START, periods=30, freq="7D"), {"Alfa": 1, "Beta": 3, "US": 4}
    releases = weeks[15:].delete(7)
    reports = table_of([[900, 150, -50]] * 30, unit=7)
    one = as_editions(reports, releases, window=6).rename(columns={"onset": "target_end_date"})
    each = [one.assign(location=name, cases=size * one["cases"]) for name, size in states.items()]
    return pd.concat(each, ignore_index=True).rename(columns={"cases": "observation"})


@pytest.mark.parametrize(("options", "size"), [({"place": "Beta"}, 3), ({"sum_rows": True}, 4)])
def test_a_rolling_window_of_several_places(save, hub, options, size):
    file = read_outbreak(save(hub), "as_of", **options)
    assert file.cases.tolist() == [size * count for count in [1000] * 18 + [1050, 900]]
    assert file.complete.to_numpy() == pytest.approx(1000 * size, rel=0.01)


def test_a_mistyped_edition_does_not_have_the_last_word(save, hub):
    table = hub[hub["location"] == "Alfa"].copy()
    table.loc[table.index[11], "as_of"] += pd.DateOffset(years=1)  # a first count, of 900
    file = read_outbreak(save(table), "as_of")
    assert file.cases.tolist() == [1000] * 18 + [1050, 900]


def test_a_week_that_no_edition_lists_yet_is_not_zero(save, hub):
    table = hub[hub["as_of"] > hub["target_end_date"]]
    file = read_outbreak(save(table), "as_of", place="Alfa")
    assert file.cases.iloc[-1] == 1050
    assert file.complete.iloc[-1] == pytest.approx(1000, rel=0.01)


def test_a_doubt_about_editions_is_a_question(save):
    path = save(table_of([[100, 100, 100]] * 30).query("entered <= onset.max()"))
    with pytest.raises(EpilibError, match=r"(?s)--counts editions +# 3000 .*--counts new +# 8700"):
        read_outbreak(path, "entered")


@pytest.mark.parametrize("stray", [(60, 65, 1), (65, 65, 1), (-46, 60, 1), (60, 7000, 1)])
def test_a_stray_row_does_not_move_the_last_rt(rt, stray):
    table, notes = rt(line_list(with_rows(HALVES, stray).reset_index(drop=True)), *FLAG)
    pd.testing.assert_frame_equal(table, rt(HALVES, *FLAG)[0])
    assert f"{day(stray[0]).date()} / {day(stray[1]).date()}" in notes


@pytest.mark.parametrize(("kind", "today"), [("dx", "2022-10-16"), ("onset", "2022-10-17")])
def test_new_york_is_not_dated_by_a_stray(kind, today):
    entry = registry()["nyc_report_dates"]
    if not entry.is_present():
        pytest.skip("needs the external data")
    file = read_outbreak(entry.path, f"{kind}_report_date", date_column=f"{kind}_date")
    assert file.complete.index[-1] == pd.Timestamp(today)
