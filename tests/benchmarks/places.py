"""All places at once: the time must grow in step with their number."""

import io
import tempfile
import time
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

import numpy as np
import pandas as pd

from epitools.cli import main
from tests.benchmarks.rows import Row

#: Ten times the places may take this many times as long. Were it quadratic, it would be 100.
MOST = 15


def weekly(places):
    """A year of weekly counts, with a column for each place. Each has a wave of its own."""
    rng = np.random.default_rng(0)
    waves = np.sin(np.arange(52)[:, None] / 6 + rng.uniform(0, 7, places))
    counts = rng.poisson(rng.lognormal(4, size=places) * np.exp(waves))
    dates = pd.date_range("2024-01-07", periods=52, freq="7D", name="date")
    return pd.DataFrame(counts, dates).add_prefix("P").reset_index()


def seconds(table, path):
    """The processor time of `epilib trends`. Python's start-up would flatter the ratio."""
    table.to_csv(path, index=False)
    started = time.process_time()
    with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()) as notes:
        status = main(["trends", str(path)])
    if status:
        raise RuntimeError(notes.getvalue())
    return time.process_time() - started


def measure():
    layouts = {
        "rows": lambda places: weekly(places).melt("date", None, "place", "cases"),
        "a column": weekly,
    }
    with tempfile.TemporaryDirectory() as folder:
        for name, make in layouts.items():
            # The first run only loads the libraries.
            _, few, many = (seconds(make(n), Path(folder, "cases.csv")) for n in (2, 50, 500))
            yield Row(
                f"`epilib trends`, 500 places against 50, with {name} for each",
                f"{many / few:.1f} times the time ({many:.0f} s against {few:.1f} s)",
                f"over {MOST} times the time" if many > MOST * few else "",
            )
