"""What a paper says, read from the TOML file beside its chapter. The manual gives the format."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

import pandas as pd
import sympy as sp

from epilib.core.errors import EpilibError, refuse_unknown
from epilib.core.expressions import parse
from epilib.core.files import ROOT

#: The fields that can hold what a paper says. Each claim has exactly one of them.
KINDS = ("formula", "number", "span", "words", "picture")
#: What the claims of the book's chapters were, before they were revised.
EDITIONS = Path(__file__).with_name("editions.toml")


@dataclass(frozen=True)
class Entry:
    """One table of a claim file. Exactly one of the fields named in ``KINDS`` is set."""

    key: str
    item: str
    statement: str
    formula: Any = None
    number: Any = None
    span: str | None = None
    words: str | None = None
    picture: bool | None = None
    where: Mapping[str, Any] = field(default_factory=dict)
    tolerance: float | None = None
    criterion: str = ""
    place: str = ""
    expect: str = ""
    evidence: str = ""
    assumptions: str = ""
    consequence: str = ""
    overturns: bool = False
    loose: bool = False

    @property
    def kind(self) -> str:
        """Which of ``KINDS`` this claim is."""
        return next(kind for kind in KINDS if getattr(self, kind) is not None)

    def formulas(self) -> Any:
        """Return the printed formulas: a dictionary if they have names, or else a list."""
        if isinstance(self.formula, Mapping):
            return {name: self._parsed(text) for name, text in self.formula.items()}
        texts = self.formula if isinstance(self.formula, list) else [self.formula]
        return [self._parsed(text) for text in texts]

    def _parsed(self, text: Any) -> sp.Expr:
        """Read one formula, and put in the definitions of ``where``, in their order."""
        formula = parse(text)
        for name, value in self.where.items():
            formula = formula.xreplace({sp.Symbol(name): parse(value)})
        return formula

    def numbers(self) -> str | list[str]:
        """Return the printed numbers, which are given in place or as cells in data/published."""
        if not isinstance(self.number, Mapping):
            return self.number
        table = pd.read_csv(ROOT / "data" / "published" / f"{self.number['table']}.csv", dtype=str)
        rows = table.query(self.number["rows"]) if "rows" in self.number else table
        return [*rows[self.number["columns"]].dropna().to_numpy().ravel()]


def read_claims(chapter: str | Path, edition: int = 1) -> dict[str, Entry]:
    """Read the claims of a chapter such as "thesis/02_sir", or of the file at a Path."""
    path = chapter if isinstance(chapter, Path) else ROOT / "notebooks" / f"{chapter}.toml"
    superseded = path.with_suffix(f".edition{edition}.toml")
    if superseded.exists():  # an author may keep an earlier edition whole, beside the present one
        path = superseded
    if not path.exists() and path.with_suffix(".py").exists():  # a chapter that judges no claim
        return {}
    try:
        tables = tomllib.loads(path.read_text(encoding="utf-8"))
    except (OSError, tomllib.TOMLDecodeError) as error:
        raise EpilibError(f"Cannot read the claims in {path.name}: {error}") from None
    # A notebook that was downloaded before a revision gets its claims back, latest revision first.
    editions = tomllib.loads(EDITIONS.read_text(encoding="utf-8")).get(str(chapter), {})
    for earlier in range(len(editions), edition - 1, -1):
        tables = _changed(tables, editions[str(earlier)])
    return {key: _entry(path, key, table) for key, table in tables.items()}


def _changed(table: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    """Return a table with some values replaced, at any depth. False takes a value away."""
    result = dict(table)
    for key, value in changes.items():
        result[key] = _changed(table.get(key, {}), value) if isinstance(value, dict) else value
    return {key: value for key, value in result.items() if value is not False}


def _entry(path: Path, key: str, table: Any) -> Entry:
    """Check one table of the claim file at ``path``, and return it as an Entry."""
    name = f"Claim {key} of {path.name}"
    if not isinstance(table, dict):
        raise EpilibError(f"{name} must be a table, headed [{key}].")
    known = [each.name for each in fields(Entry) if each.name != "key"]
    refuse_unknown(f"field of claim {key}:", table, known)
    if len(table.keys() & KINDS) != 1:
        raise EpilibError(f"{name} needs exactly one of {', '.join(KINDS)}.")
    needed = ["statement"] if "picture" in table else ["statement", "expect", "evidence"]
    if missing := [each for each in needed if each not in table]:
        raise EpilibError(f"{name} lacks {' and '.join(missing)}.")
    # In the folder "thesis", the table [tab1_r0] is about the item "thesis:tab1".
    table.setdefault("item", f"{path.parent.name}:{key.split('_')[0]}")
    return Entry(key, **table)
