"""What a title alone cannot settle: its neighbours and the cells below it decide."""

import re
from collections.abc import Collection, Mapping, Sequence

from screening.questions.question import Column
from screening.sheets.headers.contents import Sample, readable_by
from screening.sheets.headers.forms import FormColumns
from screening.sheets.headers.header import POSITION, Header, is_ticked, point_in
from screening.sheets.headers.titles import ADDED_AGAIN, Meaning
from screening.values.storeys import BY_STOREY, WALLS, level_named
from screening.values.text import id_key, match_key

_LEVEL_TITLE = re.compile(r"(store?y|floor|level)(no|number|level)?|මහල|மாடி|தளம்")
_POINT_TITLE = re.compile(
    r"gps|location|position|coordinates|point|latlong?|latitudelongitude|wkt|geom|footprint"
)
_OF_THE_BUILDING = re.compile(r"(?i)building|block|(^|[/-])_?position")
_OF_THE_SCREENER = re.compile(r"(?i)start|device|background|auto")
# What Excel, pandas, R and QGIS call a column that has none.
_STANDS_IN_FOR_A_TITLE = re.compile(r"(?i)((unnamed|column|field|x|v)?[ :._]*\d+|x)?")
_LEAST_PATHS = 3
# An empty column of the template must not hide one that a person added for these.
_HAZARDS = ("structure", "condition", "soil", "referrals", "defects", "danger_now")


class Settling:
    def __init__(
        self,
        titles: Sequence[str],
        meanings: Sequence[Meaning | None],
        sample: Sample,
        key_name: str,
    ) -> None:
        self._titles, self._sample, self._key_name = titles, sample, key_name
        self._meanings = {place: each for place, each in enumerate(meanings) if each}

    def header(
        self, columns: Mapping[str, Column], form: FormColumns, declined: Collection[int]
    ) -> Header:
        passed_over = {*declined, *form.servers_own}
        self._drop_unsupported(is_form=bool(form.instance_places))
        level_place = self._level_place() if "storeys" in columns else None
        points = self._take_points(passed_over) if "latitude" in columns else []
        self._keep_the_likeliest_position()
        self._drop_false_parts(columns)
        for place, title in enumerate(self._titles):
            is_free = place not in self._meanings and place not in passed_over
            if is_free and (name := self._sample.named_by_hint(place, title, columns)):
                self._meanings[place] = Meaning(name)
        self._prefer_exact(columns)
        for name in BY_STOREY:
            self._take_untitled_storeys(name, columns, declined)
            self._order_storeys(name)
        strays = (
            place
            for place, title in enumerate(self._titles)
            if WALLS[0] in columns and not title and place not in {*self._meanings, *declined}
            if self._sample.mostly(place, readable_by(columns[WALLS[0]]))
        )
        meanings = list(map(self._meanings.get, range(len(self._titles))))
        return Header(
            self._titles,
            meanings,
            columns,
            point_place=next((place for place in points if place in self._meanings), None),
            level_place=level_place,
            stray_walls_place=next(strays, None),
            form=form,
        )

    def _places(self, name: str) -> list[int]:
        return sorted(place for place, each in self._meanings.items() if each.name == name)

    def _drop_unsupported(self, *, is_form: bool) -> None:
        """ "Settlement" may hold a village's name, and "roof-condition" may be just that."""
        doubtful = {place: each for place, each in self._meanings.items() if each.is_doubtful}
        has_paths = is_form or sum(not each.choice for each in doubtful.values()) >= _LEAST_PATHS
        for place, meaning in doubtful.items():
            has_ticks = self._sample.mostly(place, lambda cell: is_ticked(cell) is not None)
            has_ticks |= meaning.name == "referrals"  # "Landslide: high" must not be passed over
            if not (has_ticks if meaning.choice else has_paths):
                del self._meanings[place]

    def _drop_false_parts(self, columns: Mapping[str, Column]) -> None:
        """A group called "g" or "floor1" is no storey if the building's ID is in it too."""
        groups = {self._titles[place].rpartition("/")[0] for place in self._places(self._key_name)}
        for place, each in list(self._meanings.items()):
            if each.part is None or len(self._places(each.name)) > 1:
                continue
            has_parts = each.name in BY_STOREY or columns[each.name].joiner == "x"
            if not has_parts or self._titles[place].rpartition("/")[0] in groups - {""}:
                self._meanings[place] = each._replace(part=None)

    def _prefer_exact(self, columns: Mapping[str, Column]) -> None:
        """A near title gives way. A storey or a tick never does, since it may hold the worse."""
        exact = {
            each.name
            for place, each in self._meanings.items()
            if each.is_exact and each.part is None
            if each.name not in _HAZARDS or any(self._sample.cells(place))
        }
        has_date = any(
            each.name == "surveyed_on" and "date" in self._titles[place].lower()
            for place, each in self._meanings.items()
        )
        for place, each in list(self._meanings.items()):
            is_stamp = has_date and match_key(self._titles[place]) in ("timestamp", "today")
            is_near = not (each.is_exact or each.choice or each.part is not None)
            if is_near and (each.name in exact or is_stamp) and not self._is_moved(place, columns):
                del self._meanings[place]

    def _is_moved(self, place: int, columns: Mapping[str, Column]) -> bool:
        """An export has a column for each place that a question has had in the form's versions."""
        column = columns[self._meanings[place].name]
        last = re.split("[/.-]", ADDED_AGAIN.sub("", self._titles[place]))[-1]
        is_named = match_key(last) in (match_key(column.name), match_key(column.label))
        return is_named and column.name not in (*POSITION, self._key_name)

    def _level_place(self) -> int | None:
        keys = self._places(self._key_name)
        for place, title in enumerate(self._titles):
            named = self._meanings.get(place)
            if (
                not keys
                or not _LEVEL_TITLE.fullmatch(match_key(title))
                or (named and named.is_exact)
            ):
                continue
            if self._sample.mostly(place, lambda cell: level_named(cell) is not None) and (
                self._has_storey_rows(keys[0], place)
            ):
                self._meanings.pop(place, None)
                return place
            if match_key(title) in ("storey", "story"):
                self._meanings[place] = Meaning("storeys")
        return None

    def _has_storey_rows(self, key_place: int, place: int) -> bool:
        """ "Storey" may also head a count of them."""
        levels: dict[str, set[int | None]] = {}
        key = ""
        for code, cell in zip(
            self._sample.cells(key_place), self._sample.cells(place), strict=True
        ):
            key = id_key(code) or key
            levels.setdefault(key, set()).add(level_named(cell))
        return any(0 in each or {1, 2} <= each for each in levels.values())

    def _take_points(self, passed_over: Collection[int]) -> list[int]:
        """Such as "7.16 80.57 510 8", as a form records it, or "7.16, 80.57"."""
        if self._places("latitude") and self._places("longitude"):
            return []
        points = []
        for place, title in enumerate(self._titles):
            named = self._meanings.get(place)
            if named.name in POSITION[:2] if named else place not in passed_over:
                is_titled = named or _POINT_TITLE.search(match_key(title))
                if self._sample.mostly(place, point_in if is_titled else _is_geopoint):
                    points.append(place)
        if points:
            for other in (*self._places("latitude"), *self._places("longitude")):
                del self._meanings[other]
            self._meanings |= dict.fromkeys(points, Meaning("latitude"))
        return points

    def _keep_the_likeliest_position(self) -> None:
        """A form may also record where it was opened. Equals stay, and each row must agree."""

        def rank(place: int) -> int:
            title = self._titles[place]
            if _OF_THE_SCREENER.search(title):
                return 2
            return 0 if self._meanings[place].is_exact or _OF_THE_BUILDING.search(title) else 1

        ranks = set(map(rank, self._places("latitude")))
        for name in POSITION if len(ranks) > 1 else ():
            for place in self._places(name):
                if rank(place) > min(ranks):
                    del self._meanings[place]

    def _take_untitled_storeys(
        self, name: str, columns: Mapping[str, Column], declined: Collection[int]
    ) -> None:
        """A title that was merged over its storeys leaves them untitled once saved as CSV."""
        places = self._places(name)
        if len(places) != 1 or self._meanings[places[0]].part is not None:
            return
        # Any number could follow a thickness or a height, so the walls must be split as well.
        most = len(self._titles) if name in WALLS else len(self._places(WALLS[0]))
        first = places[0]
        for place in range(first + 1, min(first + most, len(self._titles))):
            level = level_named(self._titles[place])
            is_untitled = level or _STANDS_IN_FOR_A_TITLE.fullmatch(self._titles[place])
            if not is_untitled or place in self._meanings or place in declined:
                break
            if self._sample.mostly(place, readable_by(columns[name], self._meanings[first].unit)):
                part = level or place - first
                self._meanings[place] = Meaning(name, part, unit=self._meanings[first].unit)

    def _order_storeys(self, name: str) -> None:
        meanings = {place: self._meanings[place] for place in self._places(name)}
        levels = [each.part for each in meanings.values() if each.part is not None]
        wholes = [place for place, each in meanings.items() if each.part is None]
        if (
            levels
            and len(wholes) == 1
            and min(levels)
            and not any("/" in c for c in self._sample.cells(wholes[0]))
        ):
            # "Front walls", then "Front walls 2".
            self._meanings[wholes[0]] = meanings[wholes[0]]._replace(part=min(levels) - 1)
        elif len(meanings) == 1 and any(levels) and name not in WALLS:
            # In a CSV, the title of the last storey's group runs on over the next column.
            (place,) = meanings
            if " / " in self._titles[place]:
                self._meanings[place] = meanings[place]._replace(part=None)


def _is_geopoint(cell: str) -> bool:
    """With altitude and accuracy, which only a form writes, or in well-known text."""
    point = point_in(cell)
    return bool(point and (point[3] or "POINT" in cell.upper()) and "." in point[1])
