"""Totals are never added to their parts, and they settle what the counts leave in doubt."""

from datetime import date, timedelta

import numpy as np
import pytest

from epilib import estimate_rt, read_cases
from epitools.report.case_rt import rt_of_file
from epitools.report.outbreak import Outbreak
from epitools.report.summary import conclusions
from epitools.report.voice import Voice

A, B, C, D = np.random.default_rng(1).poisson([[30], [18], [11], [6]], (4, 16))


def stacked(series, labels=("place",)):
    rows = [[*labels, "date", "cases"]]
    for name, counts in series.items():
        days = (date(2022, 8, 13) + timedelta(n) for n in range(len(counts)))
        rows += [[*name.split("|"), *pair] for pair in zip(days, counts, strict=True)]
    return rows


@pytest.mark.parametrize(
    ("series", "labels"),
    [
        ({"a": A, "x": A + C, "b": B, "c": C, "y": B + D, "d": D}, ["place"]),
        ({"a": A, "x": A + B, "b": B, "c": C, "y": B + C + D, "d": D}, ["place"]),
        ({"a": A, "b": B, "c": C, "d": D, "b again": B}, ["place"]),
        ({"a": A, "b": B, "c": C, "d": D, "b ": B}, ["place"]),
        ({"men": A + B, "women": C + D, "young": A + C, "old": B + D}, ["group"]),
        ({"s|m": A + B, "s|f": C + D, "age|1": A, "age|2": B + C, "age|3": D}, ["by", "group"]),
        ({"|": A + B + C + D, "N|": A + B, "N|a": A, "N|b": B, "S|": C + D}, ["state", "city"]),
        ({"UK|": A, "UK|Man": D, "FR|": B, "FR|Mayotte": C}, ["country", "province"]),
        ({"1": A + B + C + D, "2": A + B, "3": C + D}, ["kommune"]),
    ],
)
def test_each_case_is_counted_once(read, series, labels):
    assert read(stacked(series, labels), "--sum-rows").cases.tolist() == list(A + B + C + D)


def test_the_note_names_what_was_left_out_and_add_all_overrules_it(read):
    rows = stacked({"a": A, "Ruritania": A + B, "b": B})
    assert "only 'Ruritania' was used" in " ".join(read(rows, "--sum-rows").notes)
    assert read(rows, "--sum-rows --add-all").cases.tolist() == list(2 * (A + B))


def test_small_totals_are_found_by_their_regular_order(read):
    towns = np.random.default_rng(2).poisson(0.08, (30, 3, 20))
    rows = [["Período:2018"], ["Região/Mun", *(f"Semana {n + 1:02}" for n in range(20))]]
    for n, region in enumerate(towns):
        rows += [
            [f"{n} R", *region.sum(axis=0)],
            *([f"..... T{n}{t}", *x] for t, x in enumerate(region)),
        ]
    assert read(rows, "--sum-rows").cases.tolist() == towns.sum(axis=(0, 1)).tolist()


@pytest.mark.parametrize(
    ("name", "total"),
    [("x", A + B + C + (D > 7)), ("x", A + B + C + D // 2), ("Total", A + B + C + 3 * D)],
)
def test_a_total_that_its_parts_do_not_reach_is_asked_about(ask, read, name, total):
    rows = stacked({"a": A, "b": B, "c": C, name: total})
    results = [read(rows, f"--sum-rows {a}").cases.tolist() for a in ask(rows, "--sum-rows")]
    assert results == [list(total), list(A + B + C)]


def test_a_total_that_is_given_on_some_dates_only_is_asked_about(ask):
    rows = stacked({"a": A, "b": B, "c": C, "x": (A + B + C)[:6]})
    assert '--where "place!=x"' in ask(rows, "--sum-rows")


def test_totals_that_restart_do_not_overrule_the_new_cases(read, daily):
    file = read(daily(cases=A, ytd=[*A[:9].cumsum(), *A[9:].cumsum()]))
    assert file.complete.tolist() == list(A)


def test_the_summary_says_when_its_last_weeks_hold_a_correction(read, daily):
    def summary(counts):
        return " ".join(conclusions(Outbreak(read(daily(cases=counts)), 8.5, 5, 7), Voice("en")))

    assert "may not be real" in summary([100] * 20 + [-250] + [100] * 9)
    assert "may not be real" not in summary([100] * 30)


def test_a_city_beside_its_state_and_country_is_asked_about(ask):
    rows = stacked({"country": A + B, "a": A, "b": B, "city": D // 2})
    assert ask(rows, "--sum-rows")[0] == "--where place=country"


def test_a_repeated_row_is_counted_once(read):
    rows = stacked({"a": A, "b": B})
    assert read([*rows, rows[3]], "--sum-rows").cases.tolist() == list(A + B)


def test_cases_are_not_added_to_deaths(read):
    rows = stacked({"a|cases": A, "a|deaths": D, "b|cases": B, "b|deaths": C}, ["place", "what"])
    assert read(rows, "--sum-rows").cases.tolist() == list(A + B)


def test_any_columns_value_can_be_chosen(read):
    rows = stacked({"a|0-14": A, "a|15+": B, "b|0-14": C, "b|15+": D}, ["place", "age"])
    assert read(rows, "--place a --where age=15+").cases.tolist() == list(B)
    assert read(rows, where={"age": "0-14"}, sum_rows=True).cases.tolist() == list(A + C)
    assert read(rows, "--place 15+ --sum-rows").cases.tolist() == list(B + D)


def test_columns_are_added_on_request_but_not_to_their_total(read, daily):
    rows = daily(**{"0-14": A, "15+": B, "any": A + B, "other": C})
    assert read(rows, "--column '0-14 + 15+'").cases.tolist() == list(A + B)
    assert read(rows, "--column '0-14 + 15+ + any'").cases.tolist() == list(A + B)


def test_a_blank_is_a_zero_only_in_an_added_column_of_few_cases(read, daily):
    file = read(daily(local=[40, "", 50, 45], imported=[1, 2, "", 3]))
    assert (file.cases.tolist(), file.interpolated.day.tolist()) == ([41, 50, 48], [14])


def test_shuffled_subtotals_are_found_with_fewer_dates_than_places(read):
    rng = np.random.default_rng(5)
    towns = rng.poisson(200 * rng.lognormal(size=(4, 3, 1)), (4, 3, 7))
    series = rng.permutation([*towns.reshape(12, 7), *towns.sum(axis=1)])
    rows = stacked({f"p{n}": counts for n, counts in enumerate(series)})
    assert read(rows, "--sum-rows").cases.tolist() == towns.sum(axis=(0, 1)).tolist()


def test_a_column_that_is_the_sum_of_the_others_needs_no_question(read, daily):
    assert read(daily(miehet=A, kaikki=A + B, naiset=B)).cases.tolist() == list(A + B)


@pytest.mark.parametrize("typed", ["", "--column cases"])
def test_no_column_of_counts_is_passed_over_without_a_note(read, daily, typed):
    assert "not used: 'prisons', 'deaths'" in " ".join(
        read(daily(cases=A, prisons=C, deaths=D), typed).notes
    )


@pytest.mark.parametrize(
    "content",
    [
        {"local": A, "imported": D},
        {"Casos importados": D, "Casos autóctones": A},
        {"cases": A + D, "imported": D},
        {"local": A, "imported": D, "total": A + D},
        {"cumulative cases": (A + D).cumsum(), "imported": D},
        {"local cumulative": A.cumsum(), "imported cumulative": D.cumsum()},
        stacked({"local": A, "imported": D}, ["origin"]),
        stacked({"all": A + D, "local": A, "imported": D}, ["origin"]),
        [["date", "imported"]]
        + [[day, x] for x, day, n in stacked({"0": A, "1": D})[1:] for _ in range(n)],
    ],
)
def test_imported_cases_reach_rt(read, daily, content):
    file = read(daily(**content) if isinstance(content, dict) else content)
    assert (file.cases.tolist(), file.imported.tolist()) == (list(A + D), list(D))
    expected = estimate_rt(A + D, 3, 1, imported=D)["mean"].to_numpy()
    assert rt_of_file(file, 3, 1, 7)["mean"].to_numpy() == pytest.approx(expected)


def test_a_running_total_is_known_by_its_new_cases_in_any_language(read, daily):
    rows = daily(kertymä=A.cumsum(), uudet=A)
    assert read(rows).cases.tolist() == read(rows, "--column kertymä").cases.tolist() == list(A)


@pytest.mark.parametrize("label", ["Total", "Yhteensä", ""])
def test_a_last_row_that_is_the_sum_shows_new_cases_and_zeros(read, daily, label):
    file = read([*daily(total=[2, "-", 4, 6, 9]), [label, 21]])
    assert file.cases.tolist() == file.complete.tolist() == [2, 0, 4, 6, 9]


def test_a_fill_stays_within_the_stated_total(read, daily):
    file = read([*daily(cases=[50, "", 50, 50]), ["Total", 160]])
    assert file.complete.tolist() == [50, 10, 50, 50]
    assert "total of 160, but the counts add up to 150" in " ".join(file.notes)


def test_a_fill_stays_within_the_totals_of_a_table_by_year(read):
    file = read("SE;2021;2022;Total\n1;50;40;90\n2;NA;30;35\n3;50;20;70\nTotal;105;90;195")
    assert (file.cases.sum(), file.complete.sum()) == (190, 195)


def test_days_without_a_report_add_no_cases(read, daily):
    rows = daily(total=[10, 20, 30, 30, 30, 60, 70], new=[10, 10, 10, 0, 0, 30, 10])
    file = read(rows[:4] + rows[6:])
    assert (file.complete.tolist(), len(file.interpolated)) == ([10, 10, 10, 30, 10], 0)


@pytest.mark.parametrize("label", ["NA", "Em Branco/ign", "Tuntematon"])
@pytest.mark.parametrize("at", [1, 4])
def test_cases_of_unknown_date_are_noted(read, daily, label, at):
    rows = daily(cases=[4, 7, 6])
    file = read([*rows[:at], [label, 5], *rows[at:]])
    assert file.cases.tolist() == [4, 7, 6]
    assert f"no date: 5 (rows {at + 1})" in " ".join(file.notes)


def test_a_correction_and_a_fill_each_flag_their_windows(read, daily):
    file = read(daily(cases=[2] * 12 + ["", 2, 2, -3] + [2] * 25))
    assert file.flags["correction"].day.tolist() == [26, 27, 28]
    flags = rt_of_file(file, 3, 1, 7).set_index("date_end")["flag"]
    assert flags["2022-08-28"] == "few cases; missing counts; correction"
    assert flags.iloc[-1] == ""


def test_a_total_row_does_not_hide_that_counts_never_fall(tmp_path):
    totals, path = [5, 14, 28, 50, 80, 108], tmp_path / "cases.csv"
    rows = [f"2024-01-{day:02},{total}" for day, total in enumerate(totals, 1)]
    path.write_text("\n".join(["date,cases", *rows, f"Total,{sum(totals)}"]))
    assert "never_falls" in [note.key for note in read_cases(path).notes]
