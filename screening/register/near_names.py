"""Schools of the register that a name may have meant. These are suggested, and never chosen."""

import math
import re
from collections import defaultdict
from collections.abc import Sequence

from rapidfuzz import fuzz, process

from screening.register.models import School
from screening.values.text import match_key

MOST_SUGGESTED = 3
_LEAST_WORD_LIKENESS = 80
_MOST_SHARING_A_NAME = 10
_LEAST_SHARE_MATCHED, _SHARE_OF_AN_INITIAL = 0.5, 0.6
_BETWEEN_WORDS = re.compile(r"[\s.,/()\-]+")


def _words(name: str) -> set[str]:
    """Initials are left out, since they tell no two schools apart."""
    return {word for word in map(match_key, _BETWEEN_WORDS.split(name)) if len(word) > 2}


def _initials(name: str) -> str:
    return "".join(word for word in map(match_key, _BETWEEN_WORDS.split(name)) if len(word) <= 2)


class _Names:
    """A rare word counts for more than one that many schools share, such as "college"."""

    def __init__(self, schools: Sequence[School]) -> None:
        self.size = len(schools)
        self.with_word: dict[str, list[School]] = defaultdict(list)
        for school in schools:
            for word in _words(school.name):
                self.with_word[word].append(school)
        self.vocabulary = list(self.with_word)

    def near(self, name: str) -> list[School]:
        holding = {word: self._holding(word) for word in _words(name)}
        counts = [len(each) for each in holding.values()]
        if 0 in counts and not any(0 < count <= _MOST_SHARING_A_NAME for count in counts):
            return []  # all that it shares with others is a word such as "school"
        # A word that the register lacks is most often one that it abbreviates.
        weights = {
            word: math.log(1 + self.size / len(each)) ** 2 if each else 1
            for word, each in holding.items()
        }
        matched: dict[School, float] = {}
        for school in {school for each in holding.values() for school in each}:
            initials = _initials(school.name)
            matched[school] = sum(
                weight * holding[word].get(school, _SHARE_OF_AN_INITIAL * (word[0] in initials))
                for word, weight in weights.items()
            )
        least = _LEAST_SHARE_MATCHED * sum(weights.values())
        close = [each for each, weight in matched.items() if weight >= least]
        close.sort(
            key=lambda each: (
                -matched[each],
                -fuzz.ratio(match_key(name), each.name_key),
                each.name,
            )
        )
        return close[:MOST_SUGGESTED]

    def _holding(self, word: str) -> dict[School, float]:
        like = process.extract(
            word, self.vocabulary, scorer=fuzz.ratio, score_cutoff=_LEAST_WORD_LIKENESS, limit=None
        )
        return {
            school: score / 100
            for other, score, _ in like[::-1]
            for school in self.with_word[other]
        }


class NearNames:
    """Keep it for many schools: it reads each district once."""

    def __init__(self) -> None:
        self._districts: dict[int, _Names] = {}
        self._found: dict[tuple[int, str], list[School]] = {}

    def has_a_register(self, district_id: int) -> bool:
        if district_id not in self._districts:
            known = School.objects.filter(district=district_id, provisional=False, merged_into=None)
            self._districts[district_id] = _Names(
                list(known.only("name", "name_key", "census_no", "district", "address"))
            )
        return bool(self._districts[district_id].size)

    def of(self, school: School) -> list[School]:
        if not self.has_a_register(district_id := school.district_id):
            return []
        key = district_id, school.name
        if key not in self._found:
            self._found[key] = self._districts[district_id].near(school.name)
        return [each for each in self._found[key] if each != school]
