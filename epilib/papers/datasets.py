"""The book's data: published tables, derived files, and external sets that are only registered."""

import hashlib
import os
import time
import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import quote

import pandas as pd

from epilib.core.errors import EpilibError, refuse_unknown
from epilib.core.files import CACHE, ROOT, write_whole

DATA = ROOT / "data"
PLACES = {"BR": "Brazil", "SP": "São Paulo", "DF": "Federal District", "RS": "Rio Grande do Sul"}
#: Set by `epilib refresh`, the one run in which a chapter may rewrite its derived file.
REFRESHING = "EPILIB_REFRESHING"
#: Seconds before a download is tried again. Each later pause is twice as long.
FIRST_PAUSE = 1.0
#: The most seconds that we wait when a server asks us to. If it asks for more, we give up.
LONGEST_PAUSE = 60


def published(name: str, **options: Any) -> pd.DataFrame:
    """Read a table of published numbers.

    Parameters
    ----------
    name : str
        The name of a file in data/published, without ".csv".
    **options
        Passed to ``pandas.read_csv``.

    Returns
    -------
    pandas.DataFrame
        The table.
    """
    return _read(DATA / "published", name, options)


def derived(name: str, **options: Any) -> pd.DataFrame:
    """Read a table that a chapter computed, from data/derived, as :func:`published` does."""
    return _read(DATA / "derived", name, options)


def reconstructed(place: str) -> pd.Series:
    """Read the weekly cases that the book recovers from the thesis's Annex A.

    Parameters
    ----------
    place : {"BR", "SP", "DF", "RS"}
        One of ``PLACES``.

    Returns
    -------
    pandas.Series
        New cases, indexed by the number of the week.
    """
    refuse_unknown("place", [place], PLACES)
    table = derived("thesis_weekly_cases", index_col="week")
    return table.loc[table["place"] == place, "cases"]


def pernambuco() -> pd.DataFrame:
    """Read Pessoa's Table 1, the counts of mpox in Pernambuco.

    Returns
    -------
    pandas.DataFrame
        The table, indexed by each period's last day. We take the last period to be a week.
    """
    table = published("seiqr_table1", parse_dates=["date"])
    following = table["date"].shift(-1).fillna(table["date"].iloc[-1] + pd.Timedelta(days=7))
    return table.set_index((following - pd.Timedelta(days=1)).rename("end"))


def _read(folder: Path, name: str, options: dict[str, Any]) -> pd.DataFrame:
    """Read a CSV file of a folder, or suggest the name that was meant."""
    refuse_unknown(f"{folder.name} table", [name], sorted(p.stem for p in folder.glob("*.csv")))
    return pd.read_csv(folder / f"{name}.csv", **options)


def keep_derived(name: str, table: pd.DataFrame) -> None:
    """Check that data/derived holds a table. Under ``epilib refresh``, write it there.

    Parameters
    ----------
    name : str
        The file's name, without ".csv".
    table : pandas.DataFrame
        What the chapter computed. Its index is not stored.
    """
    path, text = DATA / "derived" / f"{name}.csv", table.to_csv(index=False, lineterminator="\n")
    if path.exists() and path.read_text(encoding="utf-8") == text:
        return
    if not os.environ.get(REFRESHING):
        raise EpilibError(f"{path.name} is not what the chapter computes; run `make refresh`.")
    write_whole(path, text)


@dataclass(frozen=True)
class ExternalSet:
    """A public file that the project may cite but not redistribute."""

    file: str
    url: str
    sha256: str
    credit: str

    @property
    def path(self) -> Path:
        """The file in the folder that EPILIB_DATA names, or else in the user's cache."""
        return Path(os.environ.get("EPILIB_DATA") or CACHE).expanduser() / self.file

    def matches(self, content: bytes) -> bool:
        """Tell whether ``content`` has the registered checksum."""
        return hashlib.sha256(content).hexdigest() == self.sha256

    def is_present(self) -> bool:
        """Tell whether the file is there. One that is there but damaged is refused."""
        if not self.path.exists():
            return False
        if not self.matches(self.path.read_bytes()):
            raise EpilibError(
                f"{self.path} is damaged or partial: its checksum is not the registered one. "
                "Run `epilib data download` to fetch it again."
            )
        return True


def registry() -> dict[str, ExternalSet]:
    """Return the external sets of data/external.toml, by name."""
    entries = tomllib.loads((DATA / "external.toml").read_text(encoding="utf-8"))
    return {
        name: ExternalSet(
            f"{name}.csv",
            f"https://raw.githubusercontent.com/{e['repository']}/{e['commit']}/{quote(e['path'])}",
            e["sha256"],
            e["credit"],
        )
        for name, e in entries.items()
    }


def external(name: str) -> Path:
    """Find the file of an external set, and check it. Nothing is downloaded.

    Parameters
    ----------
    name : str
        The set's name in data/external.toml.

    Returns
    -------
    pathlib.Path
        The file. If it is absent or damaged, the error says how to fetch it.
    """
    sets = registry()
    refuse_unknown("external set", [name], sets)
    if not sets[name].is_present():
        raise EpilibError(
            f"{sets[name].path} is absent. Run `epilib data download`, or set EPILIB_DATA to the "
            "folder that holds it."
        )
    return sets[name].path


def download(sets: Mapping[str, ExternalSet]) -> Iterator[Path]:
    """Fetch each set that is absent or damaged, yielding its path once its checksum is right."""
    failures = []
    for entry in sets.values():
        try:
            if not (entry.path.exists() and entry.matches(entry.path.read_bytes())):
                write_whole(entry.path, _fetch(entry))
        except (OSError, EpilibError) as error:
            failures.append(f"{entry.file} ({error})")
        else:
            yield entry.path
    if failures:
        raise EpilibError(f"Could not download {'; '.join(failures)}.")


def _fetch(entry: ExternalSet) -> bytes:
    """Download a file, with up to four tries if the connection, the server or the copy is bad."""
    import requests

    pauses = [FIRST_PAUSE, 2 * FIRST_PAUSE, 4 * FIRST_PAUSE]
    while True:
        try:
            response = requests.get(entry.url, timeout=30)
            response.raise_for_status()
            if not entry.matches(response.content):
                raise EpilibError("it arrived with the wrong checksum, and was discarded")
            return response.content
        except requests.HTTPError:
            # A fault of the server may pass, as may a time-out (408) or too many requests (429).
            may_pass = response.status_code >= 500 or response.status_code in (408, 429)
            if not (may_pass and pauses):
                raise
            time.sleep(max(pauses.pop(0), _pause_asked(response.headers.get("Retry-After", "0"))))
        except (requests.RequestException, EpilibError):
            if not pauses:
                raise
            time.sleep(pauses.pop(0))


def _pause_asked(retry_after: str) -> float:
    """Return the seconds that a server asks us to wait. It gives them as a number or a date."""
    import urllib3

    try:
        seconds = urllib3.Retry().parse_retry_after(retry_after)
    except (urllib3.exceptions.InvalidHeader, ValueError, OverflowError):
        return 0
    if seconds > LONGEST_PAUSE:
        raise EpilibError(f"the server asks us to wait over {LONGEST_PAUSE} seconds: try later")
    return seconds
