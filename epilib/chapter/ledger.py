"""A chapter's claims. Each verdict is computed, and must be the one the chapter expects."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import Any, NotRequired, TypedDict, Unpack

import numpy as np
from numpy.typing import ArrayLike

from epilib.chapter.claim_file import Entry, read_claims
from epilib.chapter.claim_view import claim_markdown, unjudged_markdown
from epilib.chapter.claims import EVIDENCE, ITEMS, PICTURES, VERDICTS, Claim
from epilib.chapter.comparison import (
    beside_printed,
    finite,
    flat_formulas,
    is_zero,
    read_printed,
    truths,
)
from epilib.chapter.display import emit, figures, note_experiment
from epilib.chapter.experiment import Run, is_books_own_run
from epilib.chapter.markup import markdown
from epilib.core.errors import EpilibError, refuse_unknown
from epilib.drawing.typesetting import latex

#: A claim about more numbers than this shows how many agree, and does not list them.
_MOST_LISTED = 8
#: Widens a tolerance by rounding error alone, so that a value exactly on the limit agrees.
_ROUNDING = 1 + 1e-9
_TO_EXPERIMENT = "If the change is an experiment of yours, set strict = False."


class VerdictChanged(AssertionError):
    """A claim or a check did not come out as its chapter says it does."""


class Notes(TypedDict):
    """What a chapter says of a claim. Text is plain, but for formulas between backticks."""

    #: The verdict that the chapter's prose describes.
    expect: str
    #: What we supplied that the paper leaves out.
    assumptions: NotRequired[str]
    #: What follows from a difference. A claim that differs must have it.
    consequence: NotRequired[str]
    #: Whether the difference changes a conclusion of the paper.
    overturns: NotRequired[bool]
    #: Whether the difference is loose wording, so that on some reading the paper is right.
    loose: NotRequired[bool]
    #: One of ``EVIDENCE``.
    evidence: NotRequired[str]
    #: Where the paper says it, such as "section 4.1".
    place: NotRequired[str]
    #: Its name in the claim file.
    key: NotRequired[str]


class Ledger:
    """A chapter's record of what a paper says, what we find, and whether the two agree.

    A chapter makes one at its start, gives it results with :meth:`judge`, and ends with
    :meth:`close`. Each verdict is computed, and must be the one that the chapter expects.

    Parameters
    ----------
    strict : bool or None, optional
        Whether an unexpected verdict or a failed check raises ``VerdictChanged``. If not, a result
        that moves makes the run an experiment: a note says so, and no further verdict is shown.
        With None, only the book's build and tests are strict.
    chapter : str or pathlib.Path, optional
        The chapter's name, such as "thesis/02_sir", or the path of a claim file. :meth:`judge`
        needs one, and the name lets a run be compared with the book's own.
    edition : int, optional
        The edition of the claim file for which the notebook was written. ``editions.toml``
        keeps what has changed since, so that copies of an earlier notebook still run.

    Attributes
    ----------
    claims : list
        The claims recorded so far. Each has its ``item``, ``published``, ``recomputed`` and
        ``verdict``.

    Examples
    --------
    >>> from epilib.chapter import Ledger
    >>> claims = Ledger()
    >>> claims.check("An epidemic can start.", 0.5 / 0.25 > 1)
    > **Checked:** An epidemic can start.
    """

    def __init__(
        self, strict: bool | None = True, chapter: str | Path | None = None, *, edition: int = 1
    ) -> None:
        self.strict = is_books_own_run() if strict is None else strict
        self._run = Run.current = Run(None if self.strict else chapter)
        self.claims: list[Claim] = []
        self._entries = read_claims(chapter, edition) if chapter else {}
        self._judged: set[str] = set()

    @contextmanager
    def checking(self) -> Iterator[None]:
        """Enclose the code of a check, which may not be computable on a reader's own model.

        In a strict run an error passes through. In any other it is named, and the chapter goes on.

        Returns
        -------
        context manager
            To be used after ``with``.

        Examples
        --------
        >>> from epilib.chapter import Ledger
        >>> claims = Ledger(strict=False)
        >>> with claims.checking():
        ...     claims.check("There is a peak.", max([]) > 0)
        > **This run is now your own experiment.** ...
        > **This check cannot be computed in this run** (`ValueError: max() ...`).
        """
        try:
            yield
        except Exception as error:
            if self.strict:
                raise
            note_experiment(self._run)
            cause = f"{type(error).__name__}: {error}".splitlines()[0].replace("`", "'")
            emit("prose", f"> **This check cannot be computed in this run** (`{cause}`).")

    def judge(self, **ours: Any) -> None:
        """Compare our results with the entries of the claim file that have the same names.

        Parameters
        ----------
        **ours
            Our result for each entry: numbers for a ``number`` or a ``span``, and expressions
            for a ``formula``. For ``words``, it is a pair: the test, and a phrase that says what
            we found. A third part is the ``control`` of :meth:`holds`. If the entry has no
            ``criterion``, it is a phrase alone, which must be the same words.

        Examples
        --------
        Equation 13 of the thesis gives the reproduction number of SIR.

        >>> from epilib.chapter import Ledger
        >>> claims = Ledger(chapter="thesis/02_sir")
        >>> claims.judge(eq13="beta/(nu + mu)")  # doctest: +ELLIPSIS
        <details><summary>✓ Thesis, equation 13: reproduced</summary>
        ...
        """
        refuse_unknown("claim", ours, self._entries)
        for key, result in ours.items():
            self._compare(self._entries[key], result)
            self._judged.add(key)

    def _compare(self, entry: Entry, ours: Any) -> None:
        """Hand one entry and our result to the method for that kind of entry."""
        about = (entry.item, entry.statement)
        notes: Any = {name: getattr(entry, name) for name in Notes.__annotations__}
        match entry.kind:
            case "formula" if entry.tolerance is not None:  # it is worked out as a number
                places = 1 - int(np.floor(np.log10(entry.tolerance)))
                worked = [f"{float(value):.{places}f}" for value in entry.formulas()]
                self.number(*about, worked, ours, entry.tolerance, **notes)
            case "formula":
                self.formula(*about, entry.formulas(), ours, **notes)
            case "number":
                self.number(*about, entry.numbers(), ours, entry.tolerance, **notes)
            case "span":
                self.span(*about, str(entry.span), ours, **notes)
            case "words" if entry.criterion and isinstance(ours, tuple) and len(ours) in (2, 3):
                test, found, *control = ours
                notes |= {"test": test, "criterion": entry.criterion, "control": all(control)}
                self.holds(*about, str(entry.words), found, **notes)
            case "words" if not entry.criterion and isinstance(ours, str):
                words = str(entry.words)
                self.holds(*about, words, ours, test=ours == words, criterion="the same", **notes)
            case _:
                raise EpilibError(
                    f"{entry.item} needs a criterion, and a pair: its test and our phrase."
                )

    def number(
        self,
        item: str,
        statement: str,
        published: str | Sequence[str],
        recomputed: ArrayLike,
        tolerance: float | None = None,
        **notes: Unpack[Notes],
    ) -> None:
        """Compare printed numbers with ours. They are reproduced if every one agrees.

        Parameters
        ----------
        item : str
            The paper's equation, figure or table, such as "thesis:tab1".
        statement : str
            What is claimed. A formula between backticks is typeset.
        published : str or list of str
            The numbers as they are printed, such as "0.120", so that their precision is known.
        recomputed : float or array_like
            Our value for each, in the same unit.
        tolerance : float, optional
            The largest difference that counts as agreement, in that unit. By default it is half
            a unit of the last printed digit.
        **notes
            ``expect`` is required: it is the verdict that the chapter's prose describes.
            ``assumptions`` says what we supplied that the paper leaves out. ``consequence`` says
            what follows from a difference, and is required if one is expected. ``overturns``,
            ``loose``, ``evidence`` and ``place`` are as in a claim file.

        Examples
        --------
        >>> from epilib.chapter import Ledger
        >>> Ledger().number("thesis:tab1", "The threshold.", "1.93", 1.9283, expect="reproduced")
        <details><summary>✓ Thesis, table 1: reproduced</summary>
        <BLANKLINE>
        The threshold.
        - Published: 1.93
        - Recomputed: 1.928
        - Test: ±0.005
        <BLANKLINE>
        </details>
        """
        printed = [published] if isinstance(published, str) else list(published)
        ours = finite(item, recomputed)
        if len(printed) != ours.size or not all(isinstance(text, str) for text in printed):
            raise EpilibError(f"{item}: give one published value, as text, per recomputed value.")
        values, half_units = np.array([read_printed(text) for text in printed]).T
        limits = half_units if tolerance is None else np.full(ours.size, tolerance)
        agrees = np.abs(ours - values) <= limits * _ROUNDING
        if ours.size <= _MOST_LISTED:
            theirs = "; ".join(printed)
            shown = "; ".join(map(beside_printed, ours.tolist(), half_units))
        else:
            theirs, shown = f"{ours.size:,} values", f"{agrees.sum():,} of {ours.size:,} agree"
        allowed = f"±{limits[0]:g}" if len(set(limits)) == 1 else "half the last printed digit"
        self._record(item, statement, theirs, shown, allowed, _verdict(agrees.all(), notes), notes)

    def formula(
        self, item: str, statement: str, published: Any, recomputed: Any, **notes: Unpack[Notes]
    ) -> None:
        """Compare printed formulas with ours. They agree if each difference simplifies to 0.

        Parameters
        ----------
        item, statement : str
            As in :meth:`number`.
        published, recomputed : str, sympy.Expr, list, sympy.Matrix or dict
            One formula on each side, or equally many. Two dictionaries are matched by key.
        **notes
            As in :meth:`number`.

        Examples
        --------
        >>> from epilib.chapter import Ledger
        >>> claims = Ledger()
        >>> claims.formula(
        ...     "thesis:eq6", "Growth.", "beta*s*i - nu*i", "(beta*s - nu)*i", expect="reproduced"
        ... )  # doctest: +ELLIPSIS
        <details><summary>✓ Thesis, equation 6: reproduced</summary>
        ...
        """
        if isinstance(published, Mapping) and isinstance(recomputed, Mapping):
            if set(published) != set(recomputed):
                raise EpilibError(f"{item}: the two sides name different things.")
            recomputed = [recomputed[key] for key in published]
        theirs, ours = flat_formulas(published), flat_formulas(recomputed)
        if len(theirs) != len(ours) or not ours:
            raise EpilibError(f"{item}: {len(theirs)} published formulas, {len(ours)} recomputed.")
        pairs = list(zip(theirs, ours, strict=True))
        unequal = [(a, b) for a, b in pairs if not is_zero(a - b)]
        their_text, our_text = "; ".join(map(str, theirs)), "; ".join(map(str, ours))
        typeset = [(latex(a), latex(b)) for a, b in unequal or pairs]
        verdict = _verdict(not unequal, notes)
        self._record(item, statement, their_text, our_text, "symbolic", verdict, notes, typeset)

    def holds(
        self,
        item: str,
        statement: str,
        published: str,
        recomputed: str,
        *,
        test: ArrayLike,
        criterion: str,
        control: bool = True,
        **notes: Unpack[Notes],
    ) -> None:
        """Judge a statement that the paper makes in words.

        Parameters
        ----------
        item, statement : str
            As in :meth:`number`.
        published, recomputed : str
            What the paper says, and a phrase that says what we found.
        test : bool or array_like of bool
            Whether the statement holds, under each set of assumptions that we tried. If it holds
            under only some of them, it is undetermined.
        criterion : str
            What ``test`` computes, in words.
        control : bool, optional
            Whether the same test passed on simulated data for which the statement is true. If it
            did not, a failure proves nothing, and the statement is undetermined.
        **notes
            As in :meth:`number`.

        Examples
        --------
        >>> from epilib.chapter import Ledger
        >>> Ledger().holds(
        ...     "thesis:fig13", "The peak comes early.", "before day 30", "day 28 or 33",
        ...     test=[28 < 30, 33 < 30], criterion="the day of the peak", expect="undetermined",
        ... )
        > **Thesis, figure 13: undetermined.** The peak comes early.
        > - Published: before day 30
        > - Recomputed: day 28 or 33 (holds in 1 of 2 tests)
        > - Test: the day of the peak
        """
        outcomes = truths(statement, test)
        verdict = _verdict(outcomes.all(), notes)
        if verdict == "differs" and (outcomes.any() or not control):
            verdict = "undetermined"
        if outcomes.size > 1:
            recomputed = f"{recomputed} (holds in {outcomes.sum():,} of {outcomes.size:,} tests)"
        self._record(item, statement, published, recomputed, criterion, verdict, notes)

    def span(
        self, item: str, statement: str, published: str, results: ArrayLike, **notes: Unpack[Notes]
    ) -> None:
        """Compare a printed number with our results under several sets of assumptions.

        It is reproduced if every result agrees with it, and differs if it lies outside their
        range. Otherwise it is undetermined.

        Parameters
        ----------
        item, statement : str
            As in :meth:`number`.
        published : str
            The number as it is printed.
        results : array_like
            Our value under each set of assumptions, in the same unit.
        **notes
            As in :meth:`number`.

        Examples
        --------
        >>> from epilib.chapter import Ledger
        >>> Ledger().span("thesis:tab1", "Deaths.", "35", [20, 31, 48], expect="undetermined")
        > **Thesis, table 1: undetermined.** Deaths.
        > - Published: 35
        > - Recomputed: 20.0 to 48.0 (3 cases)
        > - Test: ±0.5
        """
        ours = finite(item, results)
        value, half_unit = read_printed(published)
        verdict = _verdict((np.abs(ours - value) <= half_unit).all(), notes)
        if verdict == "differs" and ours.min() - half_unit <= value <= ours.max() + half_unit:
            verdict = "undetermined"
        shown = f"{figures(ours.min())} to {figures(ours.max())} ({ours.size:,} cases)"
        self._record(item, statement, published, shown, f"±{half_unit:g}", verdict, notes)

    def picture(self, item: str, statement: str) -> None:
        """Record a figure that has nothing to compute, such as a photograph or a map.

        Parameters
        ----------
        item : str
            The figure, which must be among its paper's ``pictures`` in ``epilib.chapter.claims``.
        statement : str
            What it shows.

        Examples
        --------
        >>> from epilib.chapter import Ledger
        >>> Ledger().picture("thesis:fig1", "A photograph.")  # doctest: +ELLIPSIS
        <details><summary>✓ Thesis, figure 1: not applicable</summary>
        ...
        """
        if item not in PICTURES:
            raise EpilibError(f"{item} has something to compute, so it cannot be not-applicable.")
        self._record(item, statement, "", "", "", "not-applicable", {"expect": "not-applicable"})

    def check(self, statement: str, test: ArrayLike) -> None:
        """Assert a result of the book's own, which no paper published. It joins no scorecard.

        Parameters
        ----------
        statement : str
            What is asserted. A formula between backticks is typeset.
        test : bool or array_like of bool
            The check passes if all of these are true.

        Examples
        --------
        >>> from epilib.chapter import Ledger
        >>> Ledger(strict=False).check("Cases fall every week.", [40 < 52, 45 < 40])
        > **This run is now your own experiment.** ...
        > **Not so in this run:** Cases fall every week.
        """
        passed = bool(truths(statement, test).all())
        if self.strict and not passed:
            raise VerdictChanged(f"This check failed: {statement} {_TO_EXPERIMENT}")
        if not passed:
            note_experiment(self._run)
        word = "Checked" if passed else "Not so in this run"
        emit("check", f"> **{word}:** {markdown(statement)}", statement=statement, passed=passed)

    def close(self) -> None:
        """End the chapter, and count its verdicts.

        The pictures of the claim file are recorded here. Any other entry that was never judged
        is an error, so that no claim is left out unnoticed.

        Examples
        --------
        >>> from epilib.chapter import Ledger
        >>> Ledger().close()
        *This chapter judges no published item.*
        """
        if self._run.is_experiment:
            emit("ledger", "*An experiment has no verdicts to count.*")
            return
        for key, entry in self._entries.items():
            if entry.picture and key not in self._judged:
                self.picture(entry.item, entry.statement)
                self._judged.add(key)
        if left := [key for key in self._entries if key not in self._judged]:
            raise EpilibError(f"The chapter never judged these claims: {', '.join(left)}.")
        # A cell that is run again judges its claims again, and each counts once.
        counts = Counter({c.key or c.anchor: c.verdict for c in self.claims}.values())
        tally = ", ".join(f"{counts[v]} {v.replace('-', ' ')}" for v in VERDICTS if counts[v])
        if tally:
            emit("ledger", f"*This chapter's claims: {tally}.*")
        else:
            emit("ledger", "*This chapter judges no published item.*")

    def _record(
        self,
        item: str,
        statement: str,
        published: str,
        recomputed: str,
        tolerance: str,
        verdict: str,
        notes: Notes,
        formulas: Sequence[Sequence[str]] = (),
    ) -> None:
        """Hold a verdict against the expected one, then keep the claim and display it."""
        refuse_unknown("item", [item], ITEMS)
        refuse_unknown("note", notes, Notes.__annotations__)
        refuse_unknown("expected verdict", [notes.get("expect")], VERDICTS)
        if notes.get("evidence"):
            refuse_unknown("evidence", [notes["evidence"]], EVIDENCE)
        is_surprise = verdict != notes["expect"]
        if is_surprise and self.strict:
            raise VerdictChanged(
                f"{item} has changed: the verdict is {verdict}, and the chapter expects "
                f"{notes['expect']}. {statement} Published: {published}. Recomputed: {recomputed}. "
                f"Tolerance: {tolerance}. {_TO_EXPERIMENT}"
            )
        if notes["expect"] == "differs" and not notes.get("consequence"):
            raise EpilibError(f"{item} differs, so it needs a consequence.")
        count = 1 + [claim.item for claim in self.claims].count(item)
        claim = Claim(
            item,
            statement,
            published,
            recomputed,
            tolerance,
            notes.get("assumptions", ""),
            verdict,
            notes.get("consequence", ""),
            notes.get("overturns", False),
            anchor=f"{item.replace(':', '-')}-{count}",
            evidence=notes.get("evidence", ""),
            place=notes.get("place", ""),
            key=notes.get("key", ""),
            formulas=formulas,
            loose=notes.get("loose", False),
        )
        self.claims.append(claim)
        self._display(claim, is_surprise)

    def _display(self, claim: Claim, is_surprise: bool) -> None:
        """Display a claim: with its verdict, unless the run is a reader's experiment."""
        text = claim_markdown(claim)
        if is_surprise or self._run.has_moved(text, claim.key):
            note_experiment(self._run)
        if self._run.is_experiment:
            emit("prose", unjudged_markdown(claim))
            return
        record = asdict(claim)
        if not claim.loose:
            del record["loose"]  # few claims need it, so the others' stored outputs go without
        emit("claim", text, claim=record)


def _verdict(agrees: Any, notes: Notes) -> str:
    """Name the verdict on a comparison. Agreement that rests on our assumptions says so."""
    if not agrees:
        return "differs"
    return "reproduced-with-assumptions" if notes.get("assumptions") else "reproduced"
