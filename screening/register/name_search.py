"""Finding schools whatever the spelling, abbreviations or script, as static/field/name_matching.js does."""

import re
import unicodedata
from collections import defaultdict
from functools import cache, lru_cache
from uuid import UUID

from django.db.models import QuerySet
from rapidfuzz.distance import OSA

from screening.register.models import School
from screening.values.text import match_key

_DEVANAGARI_TO_SINHALA = range(0x0900, 0x0E00)

_FEWEST_LETTERS_FOR_A_SLIP, _MOST_FOUND = 5, 200
# Sounds that spellings and scripts do not keep apart.
_ALIKE = (
    *(("sch|x", "sk"), ("c[hei]|[jz]", "s"), ("[cgq]", "k"), ("d", "t"), ("[bf]", "p"), ("w", "v")),
    *(("[^klmnprstv]", ""), (r"(.)\1+", r"\1")),
)


@cache
def consonants_by_sound() -> dict[str, str]:
    """Unicode names each letter for its sound: TAMIL LETTER KA, SINHALA LETTER MAYANNA."""
    found: dict[str, str] = defaultdict(str)
    for letter in map(chr, _DEVANAGARI_TO_SINHALA):
        words = unicodedata.name(letter, "").lower().split()
        if words and words[-1].startswith("anusvara"):
            found["n"] += letter
        elif "letter" in words and words[-1][0] not in "aeiou":
            sound = words[-1][0]
            found["ch" if sound == "c" else sound] += letter
    return dict(found)


def schools_named(query: str, schools: QuerySet[School]) -> list[UUID]:
    """Those whose name, address or number fits every word. The first must fit more than an initial."""
    if not (typed := _words(query)[:8]):
        return []
    found, fits = [], cache(_fits)  # names share most of their words
    for pk, *parts in schools.values_list("pk", "name", "address", "census_no"):
        words = _words(" ".join(parts))
        initials = "".join(word[0] for word in words)
        if all(
            (len(each) > 1 and each in initials)
            or any(fits(each, word, place > 0) for word in words)
            for place, each in enumerate(typed)
        ):
            found.append(pk)
    return found[:_MOST_FOUND]


def _words(text: str) -> list[str]:
    return [key for word in re.split(r"[\s.,/()\-]+", text) if (key := match_key(word))]


@lru_cache(maxsize=50_000)
def _sound(word: str) -> str:
    """Its consonants alone."""
    for sound, letters in () if word.isascii() else consonants_by_sound().items():
        word = re.sub(f"[{letters}]", sound, word)
    for pattern, sound in _ALIKE:
        word = re.sub(pattern, sound, word)
    return word


def _fits(typed: str, word: str, may_be_abbreviated: bool) -> bool:
    if word.startswith(typed) or re.search(r"\d", typed):
        return word.startswith(typed)
    heard, sound = _sound(typed), _sound(word)
    is_initial = may_be_abbreviated and bool(re.fullmatch(r".|[^aeiouy\d]{2,3}", word))
    return (
        (len(typed) >= _FEWEST_LETTERS_FOR_A_SLIP and OSA.distance(typed, word) <= 1)
        or (len(heard) > 1 and heard == sound)
        or (len(heard) > 2 and (sound.startswith(heard) or heard[:-1] == sound))
        or (is_initial and (typed[0] in word or bool(heard and heard[0] in sound)))
    )
