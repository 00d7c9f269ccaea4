"""What the import would refuse, as XPath, so that the screener hears of it at the building."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from django.utils.text import format_lazy
from django_stubs_ext import StrOrPromise

from fragility.messages import Message
from fragility.scoring.p154 import Modifier
from fragility.scoring.p154_survey import TYPES_OF
from screening.core.translation import say_later
from screening.questions.kinds import Shape
from screening.questions.question import Question
from screening.values.numbers import Number, format_number
from screening.values.storeys import BY_STOREY

NONE_SEEN = "none"
# XPath has no loop, and a repeat would be exported as a second table. So each storey is spelt out.
STOREYS_ASKED = 12
_DECIMAL = r" *[0-9]+(\.[0-9]+)? *"
_WHOLE = " *[0-9]+ *"
_ALSO_TYPED_FOR = {"x": "X×*"}


class Constraint(NamedTuple):
    test: str
    message: StrOrPromise


def _fits_the_structure() -> str:
    return " or ".join(
        f"(${{structure}} = '{structure}' and ({is_any_of('.', types)}))"
        for structure, types in TYPES_OF.items()
        if types
    )


def is_any_of(node: str, codes: Iterable[str]) -> str:
    return " or ".join(f"selected({node}, '{code}')" for code in codes)


_OF_ONE_QUESTION = {
    "census_no": Constraint("regex(., '^[0-9]+$')", Message("Write figures only.")),
    "surveyed_on": Constraint(". <= today()", Message("The date is in the future.")),
    "openings_pct": Constraint(
        ". = 0 or . >= 1", Message("Write it like %(example)s.", example="40")
    ),
    "fema_type": Constraint(
        _fits_the_structure(), Message("This type does not fit the structure.")
    ),
    "p154_modifiers": Constraint(
        f"not(selected(., '{Modifier.PRE_CODE}') and selected(., '{Modifier.POST_BENCHMARK}'))",
        Message("A building cannot be both pre-code and post-benchmark."),
    ),
}


def constraint_on(question: Question, *, required: bool) -> Constraint:
    """A field has one constraint, so its message gives every rule."""
    rules = list(_of_its_kind(question))
    if question.name in _OF_ONE_QUESTION:
        rules.insert(0, _OF_ONE_QUESTION[question.name])
    if required and question.kind.shape is Shape.TEXT:
        rules.insert(0, Constraint("normalize-space(.) != ''", Message("A value is needed.")))
    return Constraint(
        " and ".join(f"({rule.test})" for rule in rules),
        sentences(*(rule.message for rule in rules)),
    )


def sentences(*parts: StrOrPromise) -> StrOrPromise:
    return format_lazy("{} " * len(parts), *map(say_later, parts))


def _of_its_kind(question: Question) -> Iterator[Constraint]:
    kind = question.kind
    if kind.most_letters:
        yield Constraint(
            f"string-length(.) <= {kind.most_letters}",
            Message("Write at most %(most)s characters.", most=kind.most_letters),
        )
    if kind.none_seen:
        yield Constraint(
            f"not(selected(., '{NONE_SEEN}')) or count-selected(.) = 1",
            Message("“None seen” cannot go with another choice."),
        )
    if kind.number and kind.shape is Shape.NUMBERS:
        yield from _of_several_numbers(question, kind.number)
    elif kind.number:
        yield Constraint(_within(".", kind.number), _between(kind.number))


def _of_several_numbers(question: Question, each: Number) -> Iterator[Constraint]:
    kind = question.kind
    marks = kind.joiner + _ALSO_TYPED_FOR.get(kind.joiner, "")
    most = min(kind.counts[-1], STOREYS_ASKED)
    one = _WHOLE if each.whole else _DECIMAL
    yield Constraint(
        f"regex(., '^{one}([{marks}]{one}){{{kind.counts[0] - 1},{most - 1}}}$')",
        Message("Write it like %(example)s.", example=question.example),
    )
    # With spaces between them, they can be counted and picked like a list of choices.
    # pyxform would squeeze a run of spaces, so the marks first become one.
    joined = f"translate(., '{marks}', '{kind.joiner * len(marks)}')" if marks[1:] else "."
    listed = f"normalize-space(translate({joined}, '{kind.joiner}', ' '))"
    parts = (
        f"(count-selected({listed}) <= {place} or "
        f"{_within(f'number(selected-at({listed}, {place}))', each)})"
        for place in range(most)
    )
    yield Constraint(" and ".join(parts), _between(each))
    if question.name in BY_STOREY:
        yield Constraint(
            f"count-selected({listed}) = 1 or count-selected({listed}) = ${{storeys}}",
            Message("Give one for all storeys, or one for each with / between them."),
        )


def _within(value: str, number: Number) -> str:
    return f"{value} >= {format_number(number.least)} and {value} <= {format_number(number.most)}"


def _between(number: Number) -> Message:
    return Message(
        "Expected between %(least)s and %(most)s.",
        least=format_number(number.least),
        most=f"{format_number(number.most)} {number.unit}".strip(),
    )
