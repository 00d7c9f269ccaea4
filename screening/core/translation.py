"""Translating the messages that the Django-free code makes."""

from collections.abc import Iterable
from functools import lru_cache
from typing import Any

import orjson
from django.utils.functional import lazy
from django.utils.translation import get_language, gettext

from fragility.messages import Labelled, Message, pack, unpack


def say(text: Any) -> str:
    """A message, live or packed, in the current language. People's text comes back as it is."""
    if isinstance(text, Message):
        text = pack(text)
    return _said(get_language(), orjson.dumps(text)) if isinstance(text, list) else str(text)


@lru_cache(maxsize=2048)
def _said(_language: str | None, packed: bytes) -> str:
    """Lists repeat a few sentences in every row."""
    return str(unpack(orjson.loads(packed), gettext))


say_later = lazy(say, str)


def choices(members: Iterable[Labelled]) -> list[tuple[str, Any]]:
    return [(member.value, say_later(member.label)) for member in members]
