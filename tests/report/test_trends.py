"""All places at once: each row is held against its place's own report, or against plain sums."""

import base64
import io
import re
import shutil

import numpy as np
import pandas as pd
import pytest

from epilib import chance_of_growth
from epilib.core.messages import catalogue
from epitools.cli import main
from epitools.report import conclusion, places
from epitools.report.outbreak import Outbreak

WEEKS = pd.date_range(end="2024-06-30", periods=12, freq="7D", name="date")
MEANS = {
    "Down": 900 * 0.7 ** np.arange(12),
    "Up": 4 * 1.45 ** np.arange(12),
    "Flat": np.full(12, 60),
}
WIDE = pd.DataFrame({n: np.random.default_rng(1).poisson(m) for n, m in MEANS.items()}, WEEKS)


def long(wide, header="country"):
    table = wide.reset_index().melt("date", var_name=header, value_name="cases")
    return table.dropna().astype({"cases": "int64"})


def as_table(text):
    return pd.read_csv(io.StringIO(text), index_col="place", dtype=str, keep_default_na=False)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "file.csv"


@pytest.fixture
def trends(path, capsys):
    def run(table, *options):
        table.to_csv(path, index=False)
        status = main(["trends", str(path), *options])
        out, run.notes = capsys.readouterr()
        assert status == 0, run.notes
        return as_table(out)

    return run


@pytest.fixture
def page(path):
    def run(table, *options):
        table.to_csv(path, index=False)
        out = path.with_name("page.html")
        assert main(["report", str(path), "--all-places", "-o", str(out), *options]) == 0
        return out.read_text("utf-8")

    return run


def test_each_place_has_its_last_week_and_its_chance_in_order_of_concern(trends):
    rows = trends(long(WIDE))
    assert list(rows)[:4] == ["date", "cases", "chance_of_growth", "trend"]
    assert list(rows.index) == ["Up", "Flat", "Down"]
    assert "growing" in rows["trend"]["Up"] and "declining" in rows["trend"]["Down"]
    for place, row in rows.iterrows():
        assert (row["date"], int(row["cases"])) == ("2024-06-30", WIDE[place].iloc[-1])
        chance = chance_of_growth(WIDE[place].to_numpy())
        assert float(row["chance_of_growth"]) == pytest.approx(chance, abs=0.0101)
    assert "assumes madewell2022" in trends.notes and "[3/3]" in trends.notes


def test_a_large_declining_place_comes_before_a_small_steady_one(trends):
    rows = trends(long(WIDE.assign(Down=WIDE["Down"] * 100)))
    assert list(rows.index) == ["Up", "Down", "Flat"]


def test_incomplete_days_are_counted_from_one_date_for_all_places(trends):
    rows = trends(long(WIDE.assign(Flat=WIDE["Flat"].iloc[:-1])), "--incomplete-days", "7")
    assert set(rows["date"]) == {"2024-06-23"}


LAYOUTS = {
    "a column for each place": WIDE.reset_index(),
    "a row for each place": WIDE.T.rename_axis("state").rename(columns=str).reset_index(),
    "an unknown header": long(WIDE, "unit"),
    "regions and codes first": long(WIDE)
    .assign(iso=lambda t: t["country"].str[0], region=lambda t: t["country"].eq("Up").map(str))
    .filter(["region", "iso", "country", "date", "cases"]),
    "shuffled, with a slip of spelling": long(WIDE)
    .assign(country=lambda t: t["country"].mask(t.index == 20, "UP."))
    .sample(frac=1, random_state=0),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_layout_of_the_file_changes_no_number(trends, layout):
    numbers = slice("date", "is_total")
    assert trends(LAYOUTS[layout]).loc[:, numbers].equals(trends(long(WIDE)).loc[:, numbers])


def test_places_may_stand_above_their_cases_and_deaths(path, capsys):
    lines = [f"{day:%Y-%m-%d},{row.Up},0,{row.Flat},1" for day, row in WIDE.iterrows()]
    path.write_text("\n".join([",Peru,,Chile,", "date,cases,deaths,cases,deaths", *lines]))
    assert main(["trends", str(path)]) == 0
    cases = as_table(capsys.readouterr().out)["cases"].astype(int)
    assert cases.to_dict() == {"Peru": WIDE["Up"].iloc[-1], "Chile": WIDE["Flat"].iloc[-1]}


def test_a_places_name_may_have_a_word_for_places(trends):
    names = ["Federal District", "Mexico City", "東京"]
    rows = trends(WIDE.set_axis(names, axis=1).reset_index())
    assert rows["cases"][names].astype(int).tolist() == WIDE.iloc[-1].tolist()


def test_dates_of_report_are_not_taken_for_places(path, capsys):
    late_reports().query("state == 'Up'").drop(columns="state").to_csv(path, index=False)
    assert main(["trends", str(path), "--date-column", "date"]) == 1
    assert "reported" in capsys.readouterr().err


def test_in_a_list_of_cases_a_week_of_silence_leaves_no_grade(trends):
    days = pd.date_range(end="2024-06-30", periods=40).repeat(3)
    table = pd.DataFrame({"onset": [*days, *days[:-30]], "city": ["A"] * 120 + ["B"] * 90})
    rows = trends(table.rename_axis("id").reset_index())
    assert (rows["cases"]["A"], rows["flag"]["B"]) == ("21", "stale")


@pytest.mark.parametrize("others", [{}, {"deaths": 1, "prisons": 2, "schools": 1}])
def test_a_file_of_one_place_has_one_row(trends, others):
    rows = trends(WIDE["Flat"].rename("cases").reset_index().assign(**others))
    assert rows["cases"].to_dict() == {"file.csv": str(WIDE["Flat"].iloc[-1])}


@pytest.mark.parametrize("is_wide", [False, True])
def test_a_place_without_a_grade_has_its_reason_and_changes_no_other(trends, is_wide):
    flat = WIDE["Flat"].astype("Int64")
    wide = WIDE.assign(Late=flat[:-2], Stale=flat[:-3], Few=[3, 1] * 6, Zero=0, Once=flat[-1:])
    wide = wide.assign(Bad=flat.astype(object).mask(WEEKS[5] == WEEKS, "many"))
    table = wide.reset_index()
    rows = trends(table if is_wide else table.melt("date", None, "country", "cases").dropna())
    reasons = {"Stale": "since 2024-06-09", "Few": "10 cases", "Zero": "zero", "Bad": "many"}
    for place, reason in (reasons | {"Once": "too short"}).items():
        assert rows["trend"][place] == rows["chance_of_growth"][place] == ""
        assert reason in rows["note"][place]
    assert rows["date"]["Late"] == "2024-06-16" and rows["trend"]["Late"]
    assert rows.loc[["Up", "Flat", "Down"]].equals(trends(long(WIDE)))


@pytest.mark.parametrize("stray", ["2024-07-14", "2024-09-01", "2025-06-30", "2042-06-30"])
@pytest.mark.parametrize("others", [["Up"], ["Up", "Down"]])
def test_a_stray_date_makes_no_other_place_stale(trends, stray, others):
    slip = pd.DataFrame({"date": [pd.Timestamp(stray)], "country": "Flat", "cases": 50})
    rows = trends(pd.concat([long(WIDE[["Flat", *others]]), slip]))
    assert "as of 2024-06-30" in trends.notes
    assert rows["trend"][others].all() and not rows["trend"]["Flat"]
    assert stray in rows["note"]["Flat"]


def test_one_place_that_still_reports_sets_the_date(trends):
    rows = trends(long(WIDE[:-5].reindex(WEEKS).assign(Up=WIDE["Up"])))
    assert rows["flag"].to_dict() == {"Up": "", "Flat": "stale", "Down": "stale"}


def test_one_places_dates_show_the_order_of_anothers(trends):
    table = long(WIDE.assign(New=WIDE["Flat"]["2024-06-02":"2024-06-09"]))
    rows = trends(table.assign(date=table["date"].dt.strftime("%d/%m/%Y")))
    assert rows["date"]["New"] == "2024-06-09"


@pytest.mark.parametrize(("name", "unplaced"), [("World", 40), ("Brasil", 0), ("Brasil", 2)])
def test_a_total_is_marked_and_is_not_counted_as_a_place(page, tmp_path, name, unplaced):
    table = long(WIDE.assign(**{name: WIDE.sum(axis=1) + unplaced, "Todos os Santos": 0}))
    html = page(table, "--tables", str(tmp_path))
    rows = as_table((tmp_path / "trends.csv").read_text("utf-8"))
    assert list(rows.index[rows["is_total"] == "True"]) == [name]
    headline = re.search("<strong>(.*)</strong>", html)[1]
    assert "3 of 4 places" in headline and "(Up" in headline and name not in headline
    assert html.count("<svg") == 5 and html.count("a total of other places") == 1


@pytest.mark.parametrize("seed", range(5))
def test_independent_places_are_never_totals(path, seed):
    rng = np.random.default_rng(seed)
    sizes = rng.lognormal(2, 1.5, size=4)
    long(pd.DataFrame(rng.poisson(sizes + 1, (12, 4)), WEEKS, list("ABCD"))).to_csv(
        path, index=False
    )
    readers, _ = places.place_readers(path, None, places.Options())
    assert places.find_totals({name: read() for name, read in readers.items()}) == set()


def test_names_stay_text(page):
    names = ["=1+1", "<script>alert(1)</script>", "@a;-b", "NA", "007", "{{ 7*7 }} {up}"]
    html = page(long(pd.DataFrame({n: WIDE["Up"] + i for i, n in enumerate(names)})))
    assert "<script" not in html and "&lt;script&gt;" in html and "{{ 7*7 }} {up}" in html
    assert "//" not in re.sub('href="data:[^"]*"', "", html)  # it asks nothing of a network
    saved = as_table(base64.b64decode(re.search('base64,(.*?)"', html)[1]).decode())
    assert set(saved.index) == {"'=1+1", "'@a;'-b", names[1], *names[3:]}


def test_a_grade_that_rests_on_a_short_last_week_says_so(trends, monkeypatch):
    """The chance is replaced by one that follows the last week, so that it is sure to turn."""
    chance = property(lambda self: 0.95 if self.weeks.diff().iloc[-1] > 0 else 0.05)
    monkeypatch.setattr(Outbreak, "chance", chance)
    table = long(WIDE.assign(Cut=[*range(300, 410, 10), 40]))
    assert "Without the last week" in trends(table)["note"]["Cut"]
    row = trends(table, "--incomplete-days", "7").loc["Cut"]
    assert (row["date"], row["cases"], row["note"]) == ("2024-06-23", "400", "")


def test_the_summary_warns_of_a_grade_that_may_rest_on_running_totals(page):
    html = page(long(WIDE.assign(Summed=WIDE["Flat"].cumsum())))
    assert "Summed" in re.search(r"rests on doubtful counts in .*?\.", html)[0]
    assert "--counts cumulative" in html


def test_portuguese_changes_the_page_and_the_notes_but_not_the_grades(page, tmp_path):
    html = page(long(WIDE.assign(Zero=0)), "--lang", "pt", "--tables", str(tmp_path))
    assert '<html lang="pt">' in html and "Em 2024-06-30, é possível classificar 3 de 4" in html
    assert not re.search(
        r"\b(the|week|cases are|places)\b", re.sub("<style.*</style>|<.*?>", "", html, flags=re.S)
    )
    rows = as_table((tmp_path / "trends.csv").read_text("utf-8"))
    assert "growing" in rows["trend"]["Up"] and "Todas as contagens" in rows["note"]["Zero"]


def late_reports():
    """Two places' daily cases, of which half are reported on the day and half two days later."""
    rng, rows = np.random.default_rng(0), []
    days = pd.date_range(end="2024-06-30", periods=42)
    for place, mean in [("Up", 100), ("Flat", 20)]:
        for delay in (0, 2):
            rows += [(place, d, d + pd.Timedelta(days=delay), rng.poisson(mean)) for d in days]
    table = pd.DataFrame(rows, columns=["state", "date", "reported", "cases"])
    return table[table["reported"] <= days[-1]]


def test_late_reports_are_allowed_for_in_each_place(trends):
    rows = trends(late_reports(), "--report-date-column", "reported")
    # A week has 14 times the mean, of which 12 times have arrived. Chance moves each by 3% to 6%.
    table = late_reports()
    so_far = table[table["date"] > "2024-06-23"].groupby("state")["cases"].sum()
    added = rows["cases"].astype(int) - so_far
    assert added.to_dict() == pytest.approx({"Up": 200, "Flat": 40}, rel=0.3)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("table", "options"),
    [
        (long(WIDE), ["--incomplete-days", "3", "--si", "guo2022"]),
        (WIDE.reset_index(), []),
        (late_reports(), ["--report-date-column", "reported"]),
    ],
)
def test_a_row_is_that_of_its_places_own_report(trends, path, tmp_path, table, options):
    row = trends(table, *options).loc["Flat"]
    out = ["-o", str(tmp_path / "own.html"), "--tables", str(tmp_path)]
    assert main(["report", str(path), "--place", "Flat", *out, *options]) == 0
    assert as_table((tmp_path / "trends.csv").read_text("utf-8")).loc["Flat"].equals(row)
    html = (tmp_path / "own.html").read_text("utf-8")
    summary = re.search('id="summary".*?</section>', html, re.S)[0]
    assert f"{float(row['chance_of_growth']):.0%}" in summary
    assert f"{float(row['rt']):.2f}" in summary and f"{int(row['next_4_weeks']):,}" in summary


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--column", "casos"], "casos"),
        (["--window", "0"], "window"),
        (["--incomplete-days", "-1"], "whole number"),
        (["--notebook", "n.ipynb"], "no notebook"),
    ],
)
def test_a_fault_that_all_places_share_is_an_error_and_writes_nothing(path, capsys, options, cause):
    long(WIDE.assign(Stale=WIDE["Up"][:5])).to_csv(path, index=False)
    out = path.with_name("page.html")
    out.write_text("earlier")
    assert main(["report", str(path), "--all-places", "-o", str(out), *options]) == 1
    assert cause in capsys.readouterr().err
    assert out.read_text() == "earlier"


def test_the_warnings_that_a_row_repeats_exist():
    assert set(conclusion._WARNINGS) <= set(catalogue())


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("chromium"), reason="it needs Chromium")
def test_the_page_fits_a_phone_and_a_sheet_of_paper(page):
    playwright = pytest.importorskip("playwright.sync_api")
    html = page(long(WIDE.assign(**{"Llanfair" * 9: 1000 * WIDE["Up"]})), "--lang", "pt")
    with playwright.sync_playwright() as driver:
        tab = driver.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        tab.set_content(html)
        for media, width in [("screen", 390), ("screen", 720), ("print", 700)]:
            tab.emulate_media(media=media)
            tab.set_viewport_size({"width": width, "height": 800})
            assert tab.evaluate("document.documentElement.scrollWidth") == width


def test_a_place_keeps_a_row_of_delays_that_equals_the_last_of_the_place_above(trends):
    days = pd.DataFrame({"date": pd.date_range("2024-01-01", periods=60), "d0": 100, "d1": 100})
    days["d1"] = days["d1"].astype("Int64").mask(days.index == 59)
    table = pd.concat([days.assign(place="North"), days.assign(place="South")])
    found = trends(table, "--report-date-column", "d0")
    assert found["date"].tolist() == ["2024-02-29"] * 2


def test_a_place_of_a_line_list_that_has_fallen_silent_says_so(trends):
    days = pd.date_range("2024-01-01", periods=56).repeat(3)
    places = {"North": days, "South": days[:-15]}
    table = pd.concat(pd.DataFrame({"onset_date": d, "place": name}) for name, d in places.items())
    notes = trends(table.assign(case_id=range(len(table))))["note"]
    assert "last case was on 2024-02-20" in notes["South"]
    assert "last case" not in notes["North"]


def test_a_clear_rt_beside_an_unclear_grade_is_explained(trends, external_file):
    row = trends(pd.read_csv(external_file("who_africa_weekly")), "--place", "Nigeria").iloc[0]
    assert (row["trend"], float(row["rt_q025"]) > 1) == ("unclear", True)
    assert "Rt describes only the latest days" in row["note"]


def test_that_explanation_casts_no_doubt_on_the_counts(external_file, tmp_path):
    page = tmp_path / "page.html"
    main(["report", str(external_file("who_africa_weekly")), "--all-places", "-o", str(page)])
    text = page.read_text(encoding="utf-8")
    assert "Rt describes only the latest days" in text
    assert "rests on doubtful counts" not in text
