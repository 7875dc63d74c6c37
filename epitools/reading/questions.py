"""The reader's two kinds of error: a fault in the file, and a question that options answer.

Both take the key of a sentence in ``reading.toml``, without its "e_", and the values of its fields.
"""

import re
import shlex
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from epilib.core.errors import EpilibError
from epilib.core.messages import Message

#: The most values of one column that a question offers.
MOST_OFFERED = 12


class Question(NamedTuple):
    """A doubt about the file, and the answers to it, such as ``[["--weeks", "iso"]]``."""

    doubt: Message
    answers: Sequence[Sequence[str]]

    @property
    def topic(self) -> tuple[str, str | None]:
        """Return the key of the doubt, and the column that it is about, if any."""
        return self.doubt.key, self.doubt.values.get("column")

    @property
    def unlisted(self) -> int:
        """Return how many of the doubt's ``count`` of values found no room among the answers."""
        is_full = len(self.answers) >= MOST_OFFERED
        return max(0, self.doubt.values.get("count", 0) - MOST_OFFERED) if is_full else 0

    def is_like(self, other: "Question") -> bool:
        """Tell whether ``other`` has the same kind of doubt, and offers this one's last answer."""
        return self.doubt.key == other.doubt.key and self.answers[-1] in other.answers


def fault(key: str, /, **values: Any) -> EpilibError:
    """Return the error for something that no option can settle."""
    return EpilibError(Message(f"e_{key}", **values))


def question(key: str, answers: Sequence[Sequence[str]], /, **values: Any) -> EpilibError:
    """Return an error that ends with its ``answers``, and keeps them for ``question_in``."""
    if not answers:
        return fault(key, **values)
    asked = Question(Message(f"e_{key}", **values), answers)
    either = joined("or", [as_typed(answer) for answer in answers])
    return EpilibError(Message("question", doubt=asked.doubt, answers=either, asked=asked))


def question_in(error: EpilibError) -> Question | None:
    """Return the question that an error asks, or None if it is a fault."""
    return getattr(error.args[0], "values", {}).get("asked")


def joined(conjunction: str, texts: Sequence[Any]) -> Any:
    """Join ``texts`` with "and", "or" or as "lines", in a way that can still be translated."""
    result = texts[0]
    for text in texts[1:]:
        result = Message(conjunction, first=result, second=text)
    return result


def each(flag: str, values: Iterable[str], most: int = MOST_OFFERED) -> list[list[str]]:
    """Return an answer for each of the first ``values``, which gives that value to ``flag``."""
    return [[flag, value] for value in list(values)[:most]]


def as_typed(answer: Sequence[str]) -> str:
    """Return an answer as the user should type it in a shell."""
    # A value that starts with a hyphen would be taken for another flag if it stood alone.
    return re.sub(r"(--[a-z-]+) (?=-[^-])", r"\1=", " ".join(map(_quoted, answer)))


def _quoted(word: str) -> str:
    """Put a word in double quotes, which every shell knows, unless one would expand it there."""
    word = " ".join(word.split())
    if re.fullmatch(r"[\w.+=/:-]+", word):
        return word
    return shlex.quote(word) if re.search(r'["$`\\]|!(?!=)', word) else f'"{word}"'
