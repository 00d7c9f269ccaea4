"""Sentences for people, kept in a form that can be stored and translated later."""

from collections.abc import Callable
from enum import StrEnum
from typing import Any, Self

Packed = str | list[Any]
"""People's own text, or a message as its key and values."""


class Labelled(StrEnum):
    """A code, and the plain words that go beside it."""

    label: str

    def __new__(cls, code: str, label: str = "") -> Self:
        member = str.__new__(cls, code)
        member._value_, member.label = code, label
        return member


_BY_CODE: dict[str, "Coded"] = {}


class Coded(Labelled):
    """Sentences that are stored by their code, so that the words can improve.

    A code is unique in the product and is never removed. New words may not need a new value.
    """

    def __init__(self, code: str, label: str = "") -> None:
        if _BY_CODE.setdefault(code, self) is not self:
            raise ValueError(f"the message code {code} is used twice")


class Message(str):
    """An English sentence that can be stored, and translated later.

    Args:
        template: The English, with a `%(name)s` for each value, or a member of a `Coded` class.
        **values: What fills the template. A value that is a Message is translated too.
    """

    template: str
    code: Coded | None
    values: dict[str, object]

    def __new__(cls, template: str, /, **values: object) -> Self:
        words = _english(template)
        message = super().__new__(cls, words % values if values else words)
        message.template, message.values = str(words), values
        message.code = template if isinstance(template, Coded) else None
        return message

    def __getnewargs_ex__(self) -> tuple[tuple[str], dict[str, object]]:
        return (self.code or self.template,), self.values


def _english(template: str) -> str:
    return template.label if isinstance(template, Coded) else template


def pack(text: object) -> Any:
    """The JSON form of a message. Anything else is people's text, and is never translated."""
    if isinstance(text, Message):
        return [str(text.code or text.template), {k: pack(v) for k, v in text.values.items()}]
    return str(text)


def unpack(packed: Any, translate: Callable[[str], str] = str) -> str:
    if isinstance(packed, str):
        return packed
    key, values = packed
    template = _BY_CODE.get(key, key)
    return Message(
        template if translate is str else translate(_english(template)),
        **{name: unpack(value, translate) for name, value in values.items()},
    )
