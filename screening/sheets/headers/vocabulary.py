"""The words that a title may use for each column, in any order and with a slip of the keys."""

import re
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property

from screening.questions.question import Column
from screening.values.lengths import MM_PER_UNIT

# Unlike a column's aliases, these give way to an exact title, and get a note when they are used.
_NEAR_TITLES = {
    "building_id": "id,block no,block id,building id no,building reference,building identifier",
    "building_name": "block name",
    "census_no": "school census,school census no,census id,census code,school census code",
    "district": "district name,administrative district,educational district",
    "zone": "earthquake zone",
    "latitude": "gps latitude,gps lat",
    "longitude": "gps longitude,gps long",
    "surveyed_on": "inspection date,date inspected,visit date,screening date,timestamp,today",
    "year_built": "built,date built,year completed",
    "pupils": "no pupils,children",
    "structure": "structural type,built type,built material,structural material",
    "storeys": "no storey,no levels",
    "column_rows": "no column rows,column lines,no column lines",
    "front_walls": "front,front wall type,front wall code,front infill,front infill wall",
    "rear_walls": "rear,rear wall type,rear wall code,rear infill,rear infill wall",
    "wall_mm": "infill thickness,infill wall thickness,thickness",
    "storey_height_m": "storey to storey height,storey heights",
    "end_wall_count": "end walls,no end walls",
    "cross_wall_count": "no cross walls",
    "lap_mm": "lap length,splice length",
    "bay_m": "bay width,bay spacing",
    "roof": "roof material,roof covering,roofing",
    "condition": "structure condition,physical condition,state repair",
    "soil": "soil class,site class,soil category",
    "referrals": "site hazards,geological hazards,geologic hazards",
    "defects": "structural defects",
    "danger_now": "dangerous,immediate danger,imminent danger",
    "fema_type": "fema,fema 154 type,fema p154 type",
    "comments": "remark,observations",
    "education_zone": "educational zone,zonal office",
    "education_division": "educational division",
}
_SYNONYMS = {
    each: word
    for word, others in {
        "wall": "walls",
        "column": "columns",
        "rear": "back",
        "storey": "story floor",
        "storeys": "stories floors storys storeyes",
        "pupils": "students",
        "no": "number nos num count many",
        "built": "construction constructed",
        "building": "bldg",
        "condition": "cond",
    }.items()
    for each in others.split()
}
_GRAMMAR = frozenset({"of", "the", "in", "is", "are", "what", "how", "was", "there", "this", "s"})
_PADDING = frozenset({"building", "overall", "general", "present", "current", "total", "observed"})
# "Building date" and "Building name" are not "Date" and "Name".
_TOO_VAGUE_ONCE_BARE = frozenset({"date", "name", "type", "no", "id", "category", "today"})
_SHORTEST_MENDED = 6


def words_of(text: str) -> list[str]:
    """Splits frontWalls and floor2 too."""
    return re.findall(r"[a-z]+|\d+(?:st|nd|rd|th|f)?(?![a-z])|\d+", _unjoined(text).lower())


def _unjoined(text: str) -> str:
    return re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text)


def length_unit_of(name: str) -> str:
    """A column's name ends in its unit."""
    ending = name.rpartition("_")[2]
    return ending if ending in MM_PER_UNIT else ""


class Vocabulary:
    def __init__(self, columns: Mapping[str, Column]) -> None:
        self._columns = columns

    def name_for(self, words: Sequence[str], *, measured: bool = False) -> str | None:
        """`measured`: the title also gave a unit or a side, so that "Slab" can be its thickness."""
        bag = _bag(map(self._mended, words))
        bare = bag - _PADDING
        for each in (bag, *([] if bare <= _TOO_VAGUE_ONCE_BARE else [bare])):
            if name := self._names.get(each) or (self._stems.get(each) if measured else None):
                return name
        return None

    def has_any(self, words: Iterable[str]) -> bool:
        return any(self._mended(word) in self._words for word in words)

    def _mended(self, word: str) -> str:
        if word in self._words or len(word) < _SHORTEST_MENDED:
            return word
        near = {known for each in _shortened(word) for known in self._by_shortened.get(each, ())}
        near = {_SYNONYMS.get(known, known) for known in near}
        return near.pop() if len(near) == 1 else word

    @cached_property
    def _names(self) -> dict[frozenset[str], str]:
        names = {}
        for name, column in self._columns.items():
            titles = f"{column.aliases},{_NEAR_TITLES.get(name, '')}".split(",")
            unit = {length_unit_of(name)}
            for title in (
                column.label,
                *titles,
            ):
                if bag := _bag(words_of(title)) - unit:
                    names[bag] = name
            names[_bag(words_of(name))] = name
        return names

    @cached_property
    def _stems(self) -> dict[frozenset[str], str]:
        return {_bag(words_of(name)[:-1]): name for name in self._columns if length_unit_of(name)}

    @cached_property
    def _words(self) -> frozenset[str]:
        known = frozenset().union(*self._names, *self._stems)
        return known | {each for each, word in _SYNONYMS.items() if word in known}

    @cached_property
    def _by_shortened(self) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {}
        for word in self._words | _PADDING:
            for each in _shortened(word) if len(word) >= _SHORTEST_MENDED else ():
                found.setdefault(each, []).append(word)
        return found


def _bag(words: Iterable[str]) -> frozenset[str]:
    return frozenset(_SYNONYMS.get(word, word) for word in words) - _GRAMMAR


def _shortened(word: str) -> set[str]:
    """Two words that share one of these differ by a letter added, lost, changed or swapped."""
    return {word, *(word[:place] + word[place + 1 :] for place in range(1, len(word)))}
