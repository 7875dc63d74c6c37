"""The report, run as a user runs it."""

import hashlib
import io
import os
import re
import shutil
import signal
import subprocess
import sys

import nbformat
import numpy as np
import pandas as pd
import pytest
from bs4 import BeautifulSoup
from pypdf import PdfReader

from epilib import EpilibError, chance_of_growth, read_cases
from epilib.core.files import ROOT
from epilib.forecasting.trend import rounded_chance
from epilib.papers.datasets import reconstructed
from epitools.report.outbreak import Outbreak
from epitools.report.page import write_report

EPILIB = [sys.executable, "-m", "epilib"]
PLACE = '<script>alert("x")</script> $a$ {{7*7}} """\\'
COLUMN = "=cmd|<b>casos</b>"


def save(path, cases, step=7):
    dates = pd.date_range("2022-07-02", periods=len(cases), freq=f"{step}D")
    pd.DataFrame({"date": dates, "place": PLACE, COLUMN: cases}).to_csv(path, index=False)
    return path


def notebook_outputs(path):
    return [output for cell in nbformat.read(path, 4).cells for output in cell.get("outputs", [])]


@pytest.mark.slow
def test_a_report_is_whole_self_contained_and_keeps_names_as_text(tmp_path):
    path = save(tmp_path / "<i>casos & cia.csv", reconstructed("DF").tolist())
    extras = ["--tables", tmp_path / "tables", "--notebook", tmp_path / "r.ipynb", "--lang", "pt"]
    subprocess.run(
        [*EPILIB, "report", path, "--place", PLACE, "-o", tmp_path / "r.html", *extras], check=True
    )
    page = BeautifulSoup((tmp_path / "r.html").read_text("utf-8"), "html.parser")
    assert page.select("script, b, i, link") == []
    assert all(tag.get("src", tag.get("href")).startswith("data:") for tag in page.select("img, a"))
    assert len(page.select("img")) == 5
    for text in (path.name, PLACE, COLUMN, hashlib.sha256(path.read_bytes()).hexdigest()):
        assert text in page.text
    assert "338" in page.select_one("#summary").text
    assert page.title.text == page.h1.text == f"Relatório do surto: {PLACE}"
    assert re.search("casos represados: [^.]*2022-11-26", page.text)
    assert pd.read_csv(tmp_path / "tables" / "cases.csv")["cases"].sum() == 338
    assert len(pd.read_csv(tmp_path / "tables" / "forecast.csv")) == 12
    row = pd.read_csv(tmp_path / "tables" / "trends.csv").iloc[0]
    assert row["place"] == PLACE
    assert f"{row['next_4_weeks_q025']} a {row['next_4_weeks_q975']}" in page.text
    # The notebook has the user's counts, and shows their names only as printed text.
    outputs = notebook_outputs(tmp_path / "r.ipynb")
    assert "338" in outputs[0].text
    assert not any("<script>" in text for o in outputs for text in o.get("data", {}).values())

    # A later report without a fit removes the earlier fit's tables, but not a file of the user's.
    (tmp_path / "tables" / "backtest.csv").write_text("my,own\n")
    short = save(tmp_path / "c.csv", [1, 0, 2, 0, 0, 1, 3, 0, 1, 2], step=1)
    subprocess.run([*EPILIB, "report", short, "-o", tmp_path / "r.html", *extras[:2]], check=True)
    left = {path.stem for path in (tmp_path / "tables").iterdir()}
    assert left == {"trends", "cases", "rt", "propagation", "backtest"}


@pytest.mark.slow
def test_a_short_series_gets_a_report_that_says_what_is_left_out(tmp_path):
    path = save(tmp_path / "c.csv", [1, 0, 2, 0, 0, 1, 3, 0, 1, 2], step=1)
    notebook = ["--notebook", tmp_path / "r.ipynb"]
    subprocess.run([*EPILIB, "report", path, "-o", tmp_path / "r.html", *notebook], check=True)
    assert "too few weeks for a forecast" in str(notebook_outputs(tmp_path / "r.ipynb"))
    page = (tmp_path / "r.html").read_text("utf-8")
    assert "No model was fitted" in page
    assert "too few or too incomplete" in page


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.slow
def test_an_interrupted_report_leaves_the_earlier_one(tmp_path):
    (tmp_path / "report.html").write_text("earlier")
    with subprocess.Popen(
        [*EPILIB, "report"],
        cwd=tmp_path,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    ) as run:
        next(line for line in run.stderr if line.startswith("[3/"))
        run.send_signal(signal.SIGINT)
        rest = [line for line in run.stderr if not line.startswith("[")]
    assert (run.returncode, rest) == (130, ["epilib: interrupted\n"])
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier"]


def test_the_reports_model_recovers_growth_and_sees_no_backlog_in_it(tmp_path):
    cases = np.random.default_rng(13).poisson(20 * np.exp(0.04 * 7 * np.arange(12)))
    outbreak = Outbreak(read_cases(save(tmp_path / "c.csv", cases)), 8, 4, 7)
    low, high = outbreak.intervals.loc["beta", ["low", "high"]]
    assert low < (1 + 0.04 * 4) ** 2 < high  # R0 of SEIR with two stages of four days
    assert outbreak.intervals.loc["N", "warning"]
    assert outbreak.backlogs.empty
    assert outbreak.better == "model"


@pytest.mark.slow
def test_the_notebook_of_a_nowcast_has_the_cases_still_to_come(tmp_path):
    onsets = pd.date_range("2023-01-01", periods=63)
    rows = [(day, day + pd.Timedelta(days=delay), 100) for day in onsets for delay in (0, 1)]
    pd.DataFrame(rows[:-1], columns=["onset", "entered", "cases"]).to_csv(
        tmp_path / "c.csv", index=False
    )
    settings = {"report_date_column": "entered"}
    write_report(str(tmp_path / "c.csv"), tmp_path / "r.html", settings, None, tmp_path / "r.ipynb")
    counts = read_cases(tmp_path / "r.nowcast.csv").complete
    assert counts.iloc[-1] == pytest.approx(200, abs=10)  # only 100 have been reported
    chance = chance_of_growth(counts.to_numpy().reshape(-1, 7).sum(axis=1))
    assert f"growth is {rounded_chance(chance):.0%}" in str(notebook_outputs(tmp_path / "r.ipynb"))


@pytest.mark.parametrize(
    ("out", "tables", "notebook", "words"),
    [
        ("r.html", "taken", None, "taken': it is not a folder"),
        ("r.html", "taken/tables", None, "taken': it is not a folder"),
        ("taken/r.html", None, None, "taken': it is not a folder"),
        ("r.html", None, "taken/r.ipynb", "taken': it is not a folder"),
        ("new", "new", None, "different names"),
        ("r" * 300, None, None, "Cannot write"),
        (".", None, None, "is a folder"),
        ("c.csv", None, None, "the case file itself"),
    ],
)
def test_a_target_that_cannot_be_written_is_refused_first(tmp_path, out, tables, notebook, words):
    for name in ("taken", "c.csv"):
        (tmp_path / name).write_text("no counts")
    out, tables, notebook = (name and tmp_path / name for name in (out, tables, notebook))
    with pytest.raises(EpilibError, match=words):
        write_report(str(tmp_path / "c.csv"), out, {}, tables, notebook)
    assert sorted(os.listdir(tmp_path)) == ["c.csv", "taken"]


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("chromium"), reason="it needs Chromium")
def test_the_page_fits_a_phone_and_no_heading_ends_a_printed_page(tmp_path):
    playwright = pytest.importorskip("playwright.sync_api")
    path = save(tmp_path / "c.csv", (1000 * reconstructed("BR")[:12]).tolist())
    write_report(str(path), tmp_path / "r.html", {"language": "pt"})
    with playwright.sync_playwright() as driver:
        tab = driver.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        tab.set_viewport_size({"width": 390, "height": 800})
        tab.goto((tmp_path / "r.html").as_uri())
        edges = tab.locator("td, th").evaluate_all(
            "cells => cells.map(cell => cell.getBoundingClientRect().left + cell.scrollWidth)"
        )
        assert 300 < max(edges) <= 390
        headings = set(tab.locator("h2").all_inner_texts())
        for height in range(200, 300, 8):  # each height breaks the pages in other places
            pages = PdfReader(io.BytesIO(tab.pdf(width="210mm", height=f"{height}mm"))).pages
            for number, page in enumerate(pages):
                last_line = (page.extract_text().strip().splitlines() or [""])[-1]
                assert " ".join(last_line.split()) not in headings, (height, number)


def test_the_chapter_imports_only_the_library():
    assert "epitools" not in (ROOT / "notebooks/together/02_your_outbreak.py").read_text("utf-8")
