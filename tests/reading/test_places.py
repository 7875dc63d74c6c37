"""A sum of places lacks none of them in silence, and a place is found under all its spellings."""

from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pytest

from epilib import EpilibError, read_cases

FILES = Path(__file__).parent / "files"
WEEKS = [date(2024, 3, 3) + timedelta(weeks=n) for n in range(12)]
LARGE, MIDDLING, SMALL = np.random.default_rng(1).poisson([[200], [30], [2]], (3, 12))
ALL = LARGE + MIDDLING + SMALL


def table(header="new cases", renamed=None, **counts):
    """A row for each place and week, but none for a count of None."""
    rows = [["country", "date", header]]
    for place, series in (
        {"Norland": LARGE, "Estavia": MIDDLING, "Sudria": SMALL} | counts
    ).items():
        for week, count in enumerate(series):
            name = (renamed or {}).get((place, week), place)
            rows += [] if count is None else [[name, WEEKS[week], count]]
    return rows


def totals(absent=(), **more):
    counts = {"Estavia": MIDDLING.cumsum(), "Sudria": SMALL.cumsum()}
    return table("cumulative cases", Norland=without(LARGE.cumsum(), absent), **counts, **more)


def without(counts, weeks, blank=None):
    return [blank if week in weeks else count for week, count in enumerate(counts)]


def dated(file):
    return {day.date(): count for day, count in file.cases.items()}


def note(file, key):
    (found,) = (note for note in file.notes if note.key == key)
    return found


def test_the_last_week_is_left_out_if_the_largest_place_lacks_it():
    file = read_cases(FILES / "place-absent-last-week.csv", sum_rows=True)
    assert (file.complete.index[-1].date(), file.complete.iloc[-1]) == (WEEKS[-2], 248)
    assert "'Norland'. The sum is unknown on 2024-05-19" in note(file, "missing_places")


def test_africas_total_ends_with_the_drcs_last_week(external_file):
    file = read_cases(external_file("who_africa_weekly"), sum_rows=True)
    assert (str(file.complete.index[-1].date()), file.complete.iloc[-1]) == ("2025-02-09", 488)
    assert "Democratic Republic of the Congo" in note(file, "missing_places")


@pytest.mark.parametrize("blank", [None, ""])
@pytest.mark.parametrize("weeks", [[0], [0, 1, 2], [1], [5], [4, 6], [11], [7, 8, 9, 10, 11]])
@pytest.mark.parametrize(("place", "counts"), [("Norland", LARGE), ("Estavia", MIDDLING)])
def test_no_sum_lacks_a_place_with_many_cases(read, place, counts, weeks, blank):
    file = read(table(**{place: without(counts, weeks, blank)}), "--sum-rows")
    assert dated(file) == {WEEKS[n]: ALL[n] for n in range(12) if n not in weeks}
    assert repr(place) in note(file, "missing_places")
    assert file.complete.min() > 0.8 * ALL.min()


@pytest.mark.parametrize("weeks", [[0, 1], [5], [11], [9, 10, 11]])
def test_no_sum_of_running_totals_lacks_it_either(follow, weeks):
    file, _ = follow(totals(weeks), ["--missing next"], "--sum-rows")
    known = [n for n in range(12) if n not in weeks]
    assert file.cases.index.date.tolist() == [WEEKS[n] for n in known]
    assert file.cases.cumsum().tolist() == ALL.cumsum()[known].tolist()


def test_a_place_with_few_cases_is_named_and_stops_nothing(read):
    file = read(table(Sudria=without(SMALL, range(6, 12))), "--sum-rows")
    assert file.cases.tolist() == [*ALL[:6], *(ALL - SMALL)[6:]]
    assert "'Sudria'" in note(file, "missing_few")


@pytest.mark.parametrize("seed", range(4))
def test_a_file_that_lists_only_dates_with_cases_is_added_up(read, seed):
    counts = np.random.default_rng(seed).poisson(0.6, (60, 12))
    rows = [[f"P{p}", WEEKS[n], count] for (p, n), count in np.ndenumerate(counts) if count]
    file = read([["place", "date", "cases"], *rows], "--sum-rows")
    assert file.cases.tolist() == counts.sum(axis=0).tolist()


@pytest.mark.parametrize("blank", [None, ""])
def test_the_user_may_say_what_an_absence_means(read, blank):
    rows = table(Norland=without(LARGE, [5], blank))
    zero = read(rows, "--sum-rows --missing zero").cases
    assert zero.tolist() == [*ALL[:5], ALL[5] - LARGE[5], *ALL[6:]]
    later = read(rows, "--sum-rows --missing next").cases
    assert later.tolist() == [*ALL[:5], ALL[5] - LARGE[5] + ALL[6], *ALL[7:]]


@pytest.mark.parametrize("missing", [None, "next"])
def test_a_running_total_goes_on_under_another_spelling(missing):
    file = read_cases(FILES / "renamed-place.csv", sum_rows=True, missing=missing)
    assert (file.cases.sum(), file.cases.max()) == (1868, 170)
    assert "'Al-Marsa', 'Al Marsa'" in note(file, "respelt")


def test_a_new_name_is_never_counted_twice(read, follow):
    renamed = {("Estavia", week): "Eastland" for week in range(8, 12)}
    with pytest.raises(EpilibError, match="'Estavia' stops just before that of 'Eastland'"):
        read(totals(renamed=renamed), "--sum-rows --missing next")
    file, _ = follow(table(renamed=renamed), ["--missing zero"], "--sum-rows")
    assert file.cases.tolist() == list(ALL)


@pytest.mark.parametrize("week", [0, 5, 11])
@pytest.mark.parametrize("name", ["Estavia.", "ESTAVIA*", "Esta-via", "Estávia"])
def test_a_stray_spelling_is_the_same_place(read, name, week):
    rows = table(renamed={("Estavia", week): name})
    for typed, truth in {
        "--place Estavia": MIDDLING,
        "--where country=Estavia": MIDDLING,
        "--sum-rows": ALL,
        "--sum-rows --where country!=Estavia": ALL - MIDDLING,
    }.items():
        file = read(rows, typed)
        assert file.cases.tolist() == list(truth)
        assert repr(name) in note(file, "respelt")


def test_a_possible_slip_is_named_but_a_neighbour_is_not(read):
    file = read(table(renamed={("Estavia", 11): "Estavai"}, Estavio=SMALL), "--place Estavia")
    assert file.cases.tolist() == list(MIDDLING[:11])
    assert "The rows of 'Estavai' were not used" in note(file, "suspect_name")


@pytest.mark.parametrize("typed", ["", "--place Atlantis"])
@pytest.mark.parametrize("header", ["country", "source"])
def test_a_list_that_is_cut_short_says_so_and_has_the_largest(ask, read, header, typed):
    sizes = np.random.default_rng(0).permutation(20) * 10 + 10
    rows = [[f"P{size}", day, size + n] for size in sizes for n, day in enumerate(WEEKS[:3])]
    rows = [[header, "date", "cases"], *rows]
    offered = [answer.rpartition("P")[2] for answer in ask(rows, typed)]
    assert offered[:12] == [str(size) for size in range(200, 80, -10)]
    with pytest.raises(EpilibError, match="8 more are not listed"):
        read(rows, typed)


def test_the_file_names_its_place_if_it_has_one(read):
    assert read(table(), "--place estavia").place == "Estavia"
    assert read(table()[:13]).place == "Norland"
    assert read(table(), "--sum-rows").place == ""


def test_a_row_of_totals_does_not_make_an_absent_place_zero(read):
    rows = [*table(Norland=LARGE[:11]), ["Total", "", ALL.sum() - LARGE[11]]]
    assert read(rows, "--sum-rows").cases.tolist() == list(ALL[:11])


def test_a_first_total_under_another_name_is_not_counted_twice(read):
    with pytest.raises(EpilibError, match="'Nord' stops just before that of 'Norland'"):
        read(totals(renamed={("Norland", 0): "Nord"}), "--sum-rows --missing next")


def test_a_place_that_heads_a_column_may_have_a_word_for_places(read, daily):
    rows = daily(**{"Federal District": LARGE, "Mexico City": MIDDLING})
    assert read(rows, place="Mexico City").cases.tolist() == list(MIDDLING)


@pytest.mark.parametrize(
    "names", [("Niger", "Nigeria"), ("Guinea", "Guinea-Bissau"), ("Zone 1", "Zone 1.1")]
)
def test_places_with_like_names_are_kept_apart(read, names):
    counts = dict(zip(names, [LARGE, MIDDLING], strict=True))
    for place, series in counts.items():
        assert list(read(table(**counts), place=place).cases) == list(series)


def test_a_question_speaks_of_one_case_in_the_singular(read):
    with pytest.raises(EpilibError, match="# 1 case in 2 counts"):
        read("date,cases\n03/04/2022,1\n04/04/2022,0\n")
