"""Reading large case files, and the commands that a user waits for."""

import sys
import tempfile
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd

from tests.benchmarks.rows import SECONDS, Row
from tests.benchmarks.timing import process

EPILIB = (sys.executable, "-m", "epilib")
GROWTH = "A million rows | Seconds | Time, against 100,000 rows | Memory, against 100,000 rows"


def places(rows):
    days = pd.date_range("2020-01-01", periods=1000).strftime("%d/%m/%Y")
    names = np.repeat([f"P{n}" for n in range(rows // 1000)], 1000)
    return pd.DataFrame(
        {"place": names, "date": np.tile(days, rows // 1000), "cases": np.arange(rows) % 97}
    )


def line_list(rows):
    times = pd.date_range("2020-01-01", "2023-01-01", periods=rows).floor("s")
    return pd.DataFrame(
        {"id": range(rows), "onset": times, "age": np.arange(rows) % 80, "place": "P0"}
    )


def across(places, dates):
    """Running totals with a row for each place, after a row that is their sum."""
    rng = np.random.default_rng(0)
    totals = rng.poisson(rng.lognormal(3, size=(places, 1)), (places, dates)).cumsum(axis=1)
    days = pd.date_range("2020-01-22", periods=dates).strftime("%m/%d/%y")
    names = pd.Index(["World", *(f"P{n}" for n in range(places))], name="Country")
    return pd.DataFrame([totals.sum(axis=0), *totals], names, days).reset_index()


def save(table, path):
    if path.suffix == ".csv":
        return table.to_csv(path, index=False)
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    for row in [list(table), *table.itertuples(index=False, name=None)]:
        sheet.append(row)
    return book.save(path)


def measure():
    with tempfile.TemporaryDirectory() as folder:
        for name, make, suffix in [
            ("CSV of many places", places, "csv"),
            ("CSV line list", line_list, "csv"),
            ("Workbook", places, "xlsx"),
        ]:
            costs, path = [], Path(folder) / f"cases.{suffix}"
            for rows in (100_000, 1_000_000):
                save(make(rows), path)
                costs.append(np.array(process(*EPILIB, "cases", path, "--place", "P0")))
            time, memory = costs[1] / costs[0]
            yield Row(name, f"{costs[1][0]:.1f} | {time:.1f} | {memory:.1f}", columns=GROWTH)
        path = Path(folder) / "wide.csv"
        wide, command = across(300, 1000), (*EPILIB, "cases", path, "--counts", "cumulative")
        for name, table, options in [
            ("one place", wide, ["--place", "P0"]),
            ("summed, with a total among them", wide, ["--sum-rows"]),
            ("summed, with no total to find", wide[1:], ["--sum-rows"]),
        ]:
            save(table, path)
            seconds = process(*command, *options)[0]
            label = f"`epilib cases`, 300 places by 1,000 dates: {name}"
            yield Row(label, f"{seconds:.1f}", columns=SECONDS)
        seconds = process(*EPILIB, "report", "-o", Path(folder) / "report.html")[0]
    yield Row("`epilib report` on the example", f"{seconds:.1f}", columns=SECONDS)
    seconds = process(*EPILIB, "--help")[0]
    yield Row("`epilib --help`", f"{seconds:.2f}", columns=SECONDS)
