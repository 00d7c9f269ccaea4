"""Tidying and matching the text in a cell."""

import re
import unicodedata
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import TypeVar

from fragility.messages import Message
from screening.values.errors import Unreadable, quoted

T = TypeVar("T")

NOT_KNOWN = frozenset({"?", "unknown", "not known", "not available", "don't know", "not sure"})
# QGIS writes a list with nothing chosen as {}.
_BLANKS = frozenset({"", "nan", "null", "\\n", "{}", '{""}', "[]"})
_NO_VALUE = frozenset(
    {"na", "n/a", "n.a.", "n.a", "-", "--", "–", "—", "not applicable", *NOT_KNOWN, *_BLANKS}
)
# The joiners U+200C and U+200D stay: Sinhala spelling needs them.
_INVISIBLE = re.compile(
    "[\x00-\x08\x0e-\x1f\x7f-\x84\x86-\x9f\xad\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069"
    "\ud800-\udfff\ufeff\ufffe\uffff]"
)
LINE_END = re.compile(r"\r{1,2}\n|[\r\n]")
# Ways to keep a spreadsheet from reading text as a formula or a number.
_GUARDED = re.compile(r"""'(?P<formula>'*[=+\-@].*)|="(?P<digits>[^"]*)\"""", re.DOTALL)
_NOT_ALPHANUMERIC = re.compile("[^a-z0-9]+")
FORMULA_WITH_NO_VALUE = "#UNCALCULATED!"
IN_CONFLICT = " ? "
"""Between two answers that a sheet gives to one question."""
_MOST_WORDS = 60
_ID_BREAK = re.compile(r"[\s/\\_.\-–—]+")
_LOST_LETTERS = re.compile(r"\?\?|\ufffd")


def tidy(cell: str) -> str:
    """The cell as a person sees it; empty for the usual ways of writing 'no value'."""
    if not cell.isprintable():
        cell = LINE_END.sub("\n", _INVISIBLE.sub("", cell))
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", cell)
    cell = cell.strip()
    if cell.startswith(("'", "=")) and (guarded := _GUARDED.fullmatch(cell)):
        cell = (guarded["formula"] or guarded["digits"]).strip()
    return "" if cell.lower() in _NO_VALUE else cell


def is_blank(cell: str) -> bool:
    """Left empty, by a person or a program. One who writes "N/A" or "-" has said something."""
    return _INVISIBLE.sub("", cell).strip().lower() in _BLANKS


def match_key(text: str) -> str:
    """Letters and digits alone, so that case, spacing and punctuation do not matter."""
    if text.isascii():
        return _NOT_ALPHANUMERIC.sub("", text.lower())
    folded = unicodedata.normalize("NFKC", text).casefold()
    return "".join(char for char in folded if unicodedata.category(char)[0] in "LMN")


@lru_cache(maxsize=4096)  # an import asks several times for each row
def id_key(building_id: str) -> str:
    """AM/01/02, am-01-02 and AM 01 02 are one ID; A/1/12 and A/11/2 are two."""
    folded = unicodedata.normalize("NFKC", building_id).casefold()
    if "//" not in folded and folded.replace("/", "").isalnum():
        return folded.strip("/")
    return "/".join(filter(None, _ID_BREAK.split(folded)))


def line(max_length: int) -> Callable[[str], str]:
    return lambda text: _within(" ".join(text.split()), max_length)


def paragraphs(max_length: int) -> Callable[[str], str]:
    return lambda text: _within("\n".join(text.splitlines()), max_length)


def has_lost_letters(text: str) -> bool:
    """Excel's plain CSV writes '?' for each Sinhala or Tamil letter."""
    return bool(_LOST_LETTERS.search(text))


LOST_LETTERS = Message(
    "The letters were lost when the file was saved. Save it as XLSX or as CSV UTF-8."
)


def one_of(spellings: Mapping[T, str]) -> Callable[[str], T]:
    """Reads a choice by its code, or by any of its other spellings, which commas separate."""
    by_key = {
        match_key(spelling): choice
        for choice, others in spellings.items()
        for spelling in (getattr(choice, "label", ""), str(choice), *others.split(","))
        if spelling
    }

    def read(text: str) -> T:
        try:
            # "fair?" is a doubt, not an answer.
            return by_key[text if "?" in text else match_key(re.sub(r"[.,]0+$", "", text))]
        except KeyError:
            choices = ", ".join(map(str, spellings))
            raise Unreadable(
                Message(
                    "%(value)s is not one of: %(choices)s.", value=quoted(text), choices=choices
                )
            ) from None

    return read


def several_of(spellings: Mapping[T, str]) -> Callable[[str], tuple[T, ...]]:
    read_one = one_of(spellings)

    def read(text: str) -> tuple[T, ...]:
        parts = (part.strip() for part in re.split(r"[;,/|+\n]", text))
        chosen = {each for part in parts if part for each in in_part(part)}
        return tuple(choice for choice in spellings if choice in chosen)

    def in_part(part: str) -> list[T]:
        """A form puts only spaces between its choices, whose own names may have spaces."""
        if "?" not in part and match_key(part) in ("no", "none", "nil", "noneseen"):
            return []
        words = part.split()
        for end in range(len(words), 0, -1) if len(words) <= _MOST_WORDS else ():
            try:
                first = [] if words[:end] == ["none"] else [read_one(" ".join(words[:end]))]
            except Unreadable:
                continue
            rest = " ".join(words[end:])
            # "Landslide no" is not a list of two.
            if rest and match_key(rest) in ("no", "nil"):
                break
            return first + (in_part(rest) if rest else [])
        return [read_one(part)]

    return read


def _within(text: str, max_length: int) -> str:
    if len(text) > max_length:
        raise Unreadable(Message("The text is longer than %(most)s characters.", most=max_length))
    return text
