"""What a hazard map's numbers are: their quantity, return period and unit, from all that it states.

A title belongs to one column, property or band. A remark is anything else that the file says.
"""

import math
import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from fragility.demand.spectra import MOST_PGA_G
from fragility.messages import Message
from fragility.quantities import GRAVITY_M_S2, Floats
from screening.values.errors import UnusableSheet, quoted
from screening.values.text import match_key

DESIGN_YEARS = 475
G_PER_UNIT = {"g": 1.0, "percent": 0.01, "m/s2": 1 / GRAVITY_M_S2, "cm/s2": 0.01 / GRAVITY_M_S2}
# EN 1998-1, 2.1(4): the yearly rate of a PGA falls about as its cube. Assumed.
_HAZARD_EXPONENT = 3
# No country's map is this high over half its area.
_MOST_MEDIAN_G = 1.0
_MOST_CHARACTERS = 2000

_PGA = re.compile(r"pga|peak (\w+ ){0,2}acc|\bagr?\b|\bsa ?\(0(\.0+)?\)")
# A title of nothing but these, and figures, leaves the quantity open.
_BARE = re.compile(
    r"iml|val(ue)?s?|z|hazard|acc\w*|mean|median|max(imum)?|upper|high|band|layer|g|gals?|c?m|s"
    r"|pct|percent|of|in|y(rs?|ears?)?|rp|tr|return|period"
)
# These may stand beside the name of the PGA, and leave it the PGA.
_HARMLESS = re.compile(
    r"pga[a-z]?|peak|ground|horizontal|agr?|sa|rock|bedrock|soil|site|vs|ref(erence)?|design|zone"
    r"|seismic|map|on|at|for|a|with|c?ms|pctg|sec|p|pc|pe|poe|t|prob(ability)?|chance|exceedance"
)
_MEASURE = (
    r"\bp?s[adv] ?[(\d]|\bp?sa$|spectral|pg[vd]|\bmmi\b|mercalli|\barias\b|\bcav\b|\bs[s1]$"
    r"|(\bt|period)\W*[\d.]*[1-9][\d.]* ?s(ec\w*)?\b|period \(?s\W+[\d.]*[1-9]|probability that"
    r"|^(annual )?(rate|probability) of exceedance$|peak (ground )?(veloc|displ)|intensity(?! measure)"
    r"|\b(wind|flood|tsunami|rainfall|landslide|liquefaction|cyclone|elevation|slope|loss)"
)
_STATISTIC = (
    r"\bstd|\bsd$|stdev|deviation|sigma|variance|uncertaint|lower (bound|edge|limit)|\b(ln|log10)\b"
    r"|(stat\w*|kind)\W+(min|low)|(quantile|fractile)\W*0?\.[0-4]|(percentile|fractile)\W*[0-4]?\d(?![\d.])"
    r"|(?<![\d.])[0-4]?\d(st|nd|rd|th)? ?(percentile|fractile)"
)
_OTHER_IN_TITLE = re.compile(
    rf"{_MEASURE}|{_STATISTIC}|std|\b(p?sa|sd|se|var|cov|cv|err(or)?|ratio|diff\w*|log|min(imum)?"
    r"|lo|low(er|est)?|lb)\b|pga(min|sd|lo)|(min|ln|log)pga|pga from$|\b[pq] ?(0\.)?[0-4]\d\b(?! ?in)"
    r"|\b(poe|prob\w*|rate)\b(?!.*\d)|^poe-"
)
_PER_SECOND_SQUARED = r"[/ ]?s(ec)? ?(\^?-?2|/s)"
_UNITS = {
    "percent": r"(%|\bpct|\bper ?cent) ?(of )?g\b|(\(|pga |units?\W+)(%|pct|percent)(\)|$)",
    "cm/s2": rf"\bcm{_PER_SECOND_SQUARED}|pga\W*cm[/ ]?s|\bgals?\b(?! [a-z])",
    "m/s2": rf"\bm{_PER_SECOND_SQUARED}|pga\W*m/s",
    "g": r"\bg\b",
}

_OTHER_UNIT = re.compile(
    r"\b(mg|milli[ -]?g|mgal)\b|\b(ft|feet|mm|in|inch(es)?)/s|(?<![a-z])[x×*] ?10+\b|\b(tenth|hundredth)s"
)
_FIGURE = r"(?<![\d.])(\d{1,6}(?:\.\d{1,12})?(?:e-\d\d?)?)(?!\d)"
_YEAR = r"\W{0,3}(?:y|yrs?|years?|anos|años|ans|jahre)(?![a-z])"
_PERCENT = r" ?(?:%|per ?cent\b|pct?(?![a-z]))"
_ONCE_IN = re.compile(
    rf"(?:\bonce|(?<![\d.])1)[ -](?:in|every)[ -]{_FIGURE}|\b(?:aep|poe)\W*1/{_FIGURE}"
)
_CHANCE_IN_YEARS = re.compile(
    rf"{_FIGURE}(?:{_PERCENT}(?! ?(?:g|damp))[^\d%]{{0,50}}?(?:in|over|en|/)|{_PERCENT}"
    rf"|\W?(?:p|pe|poe)?\W?in)\W?{_FIGURE}(?:{_YEAR})?"
)
_SPAN = re.compile(
    rf"(?:investigation|exposure) ?(?:time|period)\W*{_FIGURE}(?:{_YEAR})?|\b(?:in|poe) {_FIGURE}{_YEAR}"
)
_CHANCE = re.compile(
    rf"pga[-~ ](0\.\d{{1,12}})|{_FIGURE}~|{_FIGURE}{_PERCENT} ?(?:annual|prob|chance|poe|aep)"
    rf"|(?:\bpoe|\baep|\bprob|exceedance)[a-z :=()'\"]{{0,30}}{_FIGURE}(?:{_PERCENT})?"
)
# Other numbers may be a year of publication, or the speed of the rock.
_USUAL_YEARS = (
    r"(?<![\d.])(43|50|72|95|100|200|225|250|475|500|975|1000|2475|2500|5000|10000)(?!\.?\d)"
)
_YEARS = re.compile(
    rf"{_FIGURE}(?:{_YEAR}|\W?rp\b)|pga\W?{_USUAL_YEARS}"
    rf"|(?:\brp|\btr|\bari|^years|period|retorno|recurrence(?: interval)?)(?:{_YEAR})?(?:\W|of|is){{0,6}}{_FIGURE}"
)
_DESCRIBES_THE_VALUES = re.compile(
    r"period|recurrence|investigation|exposure ?time|exceed|^years$|\b(poe|aep|prob)"
    r"|\b(rp|tr|ari|units?|quantile|percentile|fractile|imt|measure|quantity|stat(istic)?|kind)\b"
)


@dataclass(frozen=True)
class HazardOptions:
    column: str = ""
    """The title of the PGA's column or band, or the name of the features' property."""
    unit: str = ""
    return_period_years: int = DESIGN_YEARS
    swap_axes: bool = False


def names_pga(title: str) -> bool:
    return bool(_PGA.search(_plain(title)))


def remarks_in(title: str, values: Iterable[object]) -> list[str]:
    """What a column or property says of the others, as `return_period` or `imt` does."""
    written = dict.fromkeys(str(value) for value in values if value not in (None, ""))
    if _DESCRIBES_THE_VALUES.search(_plain(title)) and not names_pga(title):
        return [f"{title}: {value}" for value in written]
    # Text that differs from place to place is a name or an ID, which may spell anything.
    return [each for each in written if len(written) == 1 and re.search(r"[^\W\d]{2}|%|/", each)]


def span_years(remarks: Sequence[str]) -> float | None:
    """The time over which the file's chances are reckoned."""
    spans = (_figures(each)[0] for text in remarks for each in _SPAN.finditer(_plain(text)))
    return min(filter(None, spans), default=None)


def choose_pga(titles: Sequence[str], remarks: Sequence[str], options: HazardOptions) -> int:
    """The place of the one title that can be the PGA."""
    places, span = range(len(titles)), span_years(remarks)
    faults = [_fault_in_title(title, span, options) for title in titles]
    shown = [title or str(place + 1) for place, title in enumerate(titles)]
    if options.column:
        fitting = [each for each in places if match_key(shown[each]) == match_key(options.column)]
    else:
        sound = [place for place in places if not faults[place]]
        fitting = [place for place in sound if _is_plainly_pga(titles[place])]
        # Beside a PGA of another period, a bare column is likely of that period too.
        if not any(names_pga(title) and not _other_quantity(title) for title in titles):
            fitting = [place for place in sound if _is_bare(titles[place])]
    if len(fitting) == 1:
        if fault := faults[fitting[0]]:
            raise UnusableSheet(fault)
        return fitting[0]
    question = Message(
        "Name the column of 475-year PGA. The file has: %(titles)s.", titles=", ".join(shown)[:400]
    )
    if not fitting and (fault := next(filter(None, faults), None)):
        question = Message("%(first)s %(second)s", first=fault, second=question)
    raise UnusableSheet(question)


def check_periods(title: str, remarks: Sequence[str], options: HazardOptions) -> bool:
    """Whether the file states one. A remark may list several, if the title picks from them."""
    span = span_years(remarks)
    own = is_stated = bool([*_periods(title, span, is_title=True)])
    for remark in remarks:
        periods = [*_periods(remark, span)]
        faults = [_period_fault(remark, years, options) for years in periods]
        if any(faults) and (all(faults) or not own):
            raise UnusableSheet(next(filter(None, faults)))
        is_stated |= bool(periods)
    return is_stated


def design_pga_g(
    values: Floats, title: str, remarks: Sequence[str], options: HazardOptions, notes: list[str]
) -> Floats:
    """The 475-year PGA in g, with NaN where the map has a gap."""
    _check_quantity(title, remarks)
    unit, years = unit_of(title, remarks, options), options.return_period_years
    is_stated = check_periods(title, remarks, options) and any(map(names_pga, (title, *remarks)))
    if years < DESIGN_YEARS:
        raise UnusableSheet(_TOO_FREQUENT)
    values_g = values * G_PER_UNIT[unit or "g"]
    # Maps write zero, a negative or huge number, or a run of nines, where they have nothing to say.
    nines = np.isin(values.clip(0, 1e4).round(1), (99, 99.9, 999, 999.9)) & (values_g > MOST_PGA_G)
    values_g[(values <= 0) | (values >= 9999) | nines] = np.nan
    given_g = values_g[~np.isnan(values_g)]
    if not len(given_g):
        raise UnusableSheet(Message("The map holds no PGA above zero."))
    if given_g.max() > MOST_PGA_G or np.median(given_g) > _MOST_MEDIAN_G:
        raise UnusableSheet(
            Message(
                "A PGA of %(most)s g is too high to be true. Is it in percent of g? Give the unit.",
                most=f"{given_g.max():.3g}",
            )
        )
    if not is_stated:
        notes.append(Message("Assumed: the values are the PGA at %(years)s years.", years=years))
    if not unit:
        notes.append(Message("Assumed: the values are in g."))
    if years > DESIGN_YEARS:
        notes.append(Message("Assumed: PGA rises as the cube root of the return period."))
    return np.asarray(values_g * (DESIGN_YEARS / years) ** (1 / _HAZARD_EXPONENT))


def unit_of(title: str, remarks: Sequence[str], options: HazardOptions) -> str:
    """Empty if nobody says."""
    if other := next((each for each in (title, *remarks) if _OTHER_UNIT.search(_plain(each))), ""):
        raise UnusableSheet(
            Message(
                "%(title)s names a unit or a factor that is not read. Save the map in g.",
                title=quoted(other),
            )
        )
    stated = {*_units_in(title)} or {unit for remark in remarks for unit in _units_in(remark)}
    written = ", ".join(sorted(stated))
    if options.unit and stated - {"g"} and options.unit not in stated:
        raise UnusableSheet(
            Message("The file says %(written)s, not %(unit)s.", written=written, unit=options.unit)
        )
    if len(stated) > 1 and not options.unit:
        raise UnusableSheet(
            Message("The file names several units: %(units)s. Give the unit.", units=written)
        )
    return options.unit or written


_TOO_FREQUENT = Message("A map for under 475 years would understate the shaking.")


def _plain(text: str) -> str:
    """In lower case, with single spaces, decimal points and no mark between thousands."""
    text = unicodedata.normalize("NFKC", text[:_MOST_CHARACTERS]).lower().replace("_", " ")
    text = re.sub(r"(?<=[1-9]),(?=\d{3}\b)", "", " ".join(text.split()))
    return re.sub(r"(?<=\d),(?=\d)", ".", text)


def _is_bare(title: str) -> bool:
    return all(map(_BARE.fullmatch, re.findall(r"[^\W\d]+", _plain(title))))


def _is_plainly_pga(title: str) -> bool:
    """Every word is known, and no figure is unexplained. Any other title is asked about."""
    words = re.findall(r"[^\W\d]+", _plain(title))
    figures = re.sub(r"\b(19|20)\d\d\b|vs ?30\W*\d*|s\^?-?2|sa ?\([0.]+\)", "", _plain(title))
    return (
        names_pga(title)
        and all(_BARE.fullmatch(word) or _HARMLESS.fullmatch(word) for word in words)
        and (any(_periods(title, None, is_title=True)) or not re.search(r"\d", figures))
    )


def _other_quantity(title: str) -> bool:
    return bool(_OTHER_IN_TITLE.search(re.sub(r"\bsa ?\(0(\.0+)?\)", "pga", _plain(title))))


def _not_pga(text: str) -> str:
    return Message(
        "%(title)s names something other than the mean PGA, such as a spectral value, "
        "a deviation or a lower bound.",
        title=quoted(text),
    )


def _fault_in_title(title: str, span: float | None, options: HazardOptions) -> str | None:
    if _other_quantity(title):
        return _not_pga(title)
    faults = (_period_fault(title, each, options) for each in _periods(title, span, is_title=True))
    return next(filter(None, faults), None)


def _check_quantity(title: str, remarks: Sequence[str]) -> None:
    """A remark that names the PGA or the mean beside something else may be listing the columns."""
    for remark in map(_plain, remarks):
        measure, statistic = re.search(_MEASURE, remark), re.search(_STATISTIC, remark)
        if measure and not (names_pga(title) and names_pga(remark)):
            raise UnusableSheet(_not_pga(remark[measure.start() :]))
        if statistic and not re.search(r"\b(mean|median)\b", f"{_plain(title)} {remark}"):
            raise UnusableSheet(_not_pga(remark[statistic.start() :]))


def _units_in(text: str) -> Iterator[str]:
    text = _plain(text)
    for unit, sign in _UNITS.items():
        text, count = re.subn(sign, " ", text)
        if count:
            yield unit


def _figures(found: re.Match[str]) -> list[float]:
    return [float(each) for each in found.groups() if each]


def _periods(text: str, span: float | None, *, is_title: bool = False) -> Iterator[float]:
    """Each return period that it states. What one pattern has read is hidden from the next."""
    text = _plain(text)
    yield from (_figures(each)[0] for each in _ONCE_IN.finditer(text))
    text = _ONCE_IN.sub(" ", text)
    for percent, years in map(_figures, _CHANCE_IN_YEARS.finditer(text)):
        yield _period_of(percent / 100, years)
    text = _CHANCE_IN_YEARS.sub(" ", text)
    span = 1 if re.search("annual|aep", text) else span_years([text]) or span
    text = _SPAN.sub(lambda each: "poe" if each[0].startswith("poe") else " ", text)
    for each in _CHANCE.finditer(text):
        chance = _figures(each)[0]
        chance /= 100 if chance > 1 or re.search(_PERCENT, each[0]) else 1
        # With no span stated, OpenQuake's habit: 50 years, or one year for a chance under 1%.
        yield _period_of(chance, span or (50 if chance >= 0.01 else 1))
    text = _CHANCE.sub(" ", text)
    stated = [*_YEARS.finditer(text)] or [*re.finditer(_USUAL_YEARS, text if is_title else "")][:1]
    yield from filter(None, (_figures(each)[0] for each in stated))


def _period_of(chance: float, span: float) -> float:
    return -span / math.log1p(-chance) if 0 < chance < 1 else 0


def _period_fault(text: str, years: float, options: HazardOptions) -> str | None:
    if math.isclose(years, options.return_period_years, rel_tol=0.1):
        return None
    said = {"title": quoted(text), "stated": round(years), "years": options.return_period_years}
    if years < 0.9 * DESIGN_YEARS:
        stated = Message("%(title)s is for about %(stated)s years, not %(years)s.", **said)
        return Message("%(first)s %(second)s", first=stated, second=_TOO_FREQUENT)
    return Message(
        "%(title)s is for about %(stated)s years, not %(years)s. Give its return period.", **said
    )
