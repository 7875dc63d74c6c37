"""Turn the first question that a file raises into all of them, with the result of each answer.

The stages stop at their first doubt. Here each answer is tried in turn, which shows the series that
it leads to, or brings the next question to light::

    'state' holds 2 places. Answer with --place or --sum-rows:
      --place PE --column confirmed  # 213 cases in 9 counts, from 2022-07-17 to 2022-09-11
      ...
    Several columns may hold the cases. Answer with --column:
      --place PE --column confirmed  # 213 cases in 9 counts, from 2022-07-17 to 2022-09-11
      --place PE --column suspected  # 870 cases in 9 counts, from 2022-07-17 to 2022-09-11

Each line is a whole answer: for the other questions, it has the first answer that gives a series.
"""

from collections.abc import Callable

from epilib.core.errors import EpilibError
from epilib.core.messages import Message
from epitools.reading.options import Options, keyword
from epitools.reading.questions import Question, as_typed, joined, question_in
from epitools.reading.series import CaseFile

#: Each trial reads the cells again, so a large file gets fewer trials.
_MOST_TRIALS, _MOST_CELLS_TRIED = 100, 20_000_000
#: What is tried where the user must fill in a date. 2020 has a leap day and a week 53.
_STAND_INS = {"YYYY": "2020", "YYYY-MM-DD": "2020-01-01"}
#: The notes that warn of a wrong series. An answer that draws one is listed with it.
_RISKS = {"several_series", "never_falls", "line_list", "summed_unclear", "summed_copies"}
#: Some options, and what they lead to.
Line = tuple[list[str], Message]


class Trials:
    """Tries answers by calling ``read``, and gathers the questions that they lead to."""

    def __init__(self, read: Callable[[Options], CaseFile], options: Options, cells: int) -> None:
        """Start from the user's ``options``, for a file of so many ``cells``."""
        self.read, self.options = read, options
        self.left = min(_MOST_TRIALS, _MOST_CELLS_TRIED // max(cells, 1))
        #: Each question that has been met, with its lines.
        self.listed: list[tuple[Question, list[Line]]] = []

    def read_or_ask(self) -> CaseFile:
        """Read the file, or raise its first question together with all that follow from it."""
        try:
            return self.read(self.options)
        except EpilibError as error:
            first = _to_try(error)
            if first is None:
                raise
        self._answer(first, [], [])
        texts, warned = [], set[str]()
        # A later question is left out if no answer to it gives a series.
        listed = [x for x in self.listed if x[0] is first or _working(x[1])]
        for asked, lines in listed:
            flags = joined("or", list(dict.fromkeys(answer[0] for answer in asked.answers)))
            texts.append(Message("answer_with", doubt=asked.doubt, flags=flags))
            width = max(len(as_typed(given)) for given, _ in lines)
            for given, result in lines:
                typed = as_typed(given).ljust(width)
                texts.append(Message("answer", typed=typed, result=_warning_once(result, warned)))
            if asked.unlisted:
                texts.append(Message("unlisted", count=asked.unlisted))
        if len(listed) > 1:
            texts.append(Message("combine"))
        raise EpilibError(joined("lines", texts))

    def _answer(self, asked: Question, given: list[str], topics: list[tuple]) -> Line:
        """Try a question's answers after those ``given``, and return the first that works."""
        lines: list[Line] = []
        # A question that comes up for every place is listed once, and then answered the same way.
        earlier = [x.answers for x, _ in self.listed if asked.is_like(x)]
        if not earlier:
            self.listed.append((asked, lines))
        usual = [answer for answers in earlier for answer in answers if answer in asked.answers]
        for answer in usual or asked.answers:
            lines.append(self._try([*given, *answer], [*topics, asked.topic]))
            if earlier and _working(lines):
                break
        return _working(lines) or (given, Message("stops", cause=asked.doubt))

    def _try(self, given: list[str], topics: list[tuple]) -> Line:
        """Read the file with the options ``given``, which answer the questions on ``topics``."""
        if self.left == 0:
            return given, Message("not_tried")
        self.left -= 1
        filled_in = [_STAND_INS.get(word, word) for word in given]
        try:
            file = self.read(self.options.with_answer(filled_in))
        except EpilibError as error:
            asked = _to_try(error)
            if asked and asked.topic not in topics:
                return self._answer(asked, given, topics)
            if asked and asked.doubt.key == "e_no_value":  # the answer is to replace an option
                return given, Message("not_tried")
            return given, Message("stops", cause=asked.doubt if asked else error.args[0])
        total, count = file.cases.sum(), len(file.cases)
        cases = Message("size_case" if total == 1 else "size_cases", total=total)
        result = Message("size_single" if count == 1 else "size", cases=cases, count=count)
        if filled_in == given:
            first, last = file.cases.index[[0, -1]]
            result = Message("dated_size", size=result, first=first, last=last)
        risk = next((note for note in file.notes if note.key in _RISKS), None)
        return given, Message("at_risk", result=result, risk=risk) if risk else result


def _to_try(error: EpilibError) -> Question | None:
    """Return an error's question, unless it is about a flag that is not one of the reader's."""
    asked = question_in(error)
    return asked if asked and hasattr(Options, keyword(asked.answers[0][0])) else None


def _warning_once(result: Message, warned: set[str]) -> Message:
    """Shorten a result whose warning is among those already ``warned`` of, or add it to them."""
    if result.key != "at_risk":
        return result
    if str(result.values["risk"]) in warned:
        return Message("at_risk", result=result.values["result"], risk=Message("same_risk"))
    warned.add(str(result.values["risk"]))
    return result


def _working(lines: list[Line]) -> Line | None:
    """Return the first line that does not stop with a fault."""
    return next((line for line in lines if line[1].key != "stops"), None)
