"""What people type to ask for a calculation, on a page or through the API."""

import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from textwrap import shorten
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from fragility.analysis.recalculate import DEFAULT_SAMPLES
from fragility.demand.spectra import Spectrum, Tabulated, parse_spectrum
from fragility.messages import Message
from fragility.quantities import BadInput
from fragility.scoring.zones import Zone
from screening.analysis.orders import LEAST_SAMPLES, MOST_SAMPLES, MOST_SEED
from screening.core.translation import say
from screening.values.errors import Explained

MOST_SPECTRUM_CHARACTERS = 10_000
MOST_LIST_CHARACTERS = 1000
SPECTRUM_EXAMPLES = (
    "is1893:soil=medium,pga=0.1",
    "ec8:type=1,ground=C,pga=0.24",
    "tbec:sds=0.799,sd1=0.166",
    "table:0=0.24,0.1=0.48,2=0.03",
)


def spectrum_from(text: str) -> Spectrum:
    try:
        return parse_spectrum(text)
    except BadInput as fault:
        raise Explained(fault.message) from None


def notation_of(spectrum: Spectrum) -> str:
    """What `spectrum_from` reads back."""
    if isinstance(spectrum, Tabulated):
        pairs = dict(zip(map(str, spectrum.periods_s), spectrum.accelerations_g, strict=True))
    else:
        pairs = {name.removesuffix("_g"): value for name, value in spectrum.as_dict().items()}
        del pairs["kind"]
    return f"{spectrum.kind}:" + ",".join(f"{name}={value}" for name, value in pairs.items())


def short_notation(spectrum: Spectrum) -> str:
    """To be read: it can wrap, and a long table is cut short."""
    return shorten(notation_of(spectrum).replace(",", ", "), 160, placeholder=" …")


def numbers_from(text: str) -> list[float]:
    """Whoever uses them checks their range."""
    parts = re.split(r"\s*([,;]\s*|\s+)", text.strip())
    # Unlike gaps, as in "39,5, 39,5", may be decimal commas.
    if len({re.sub(r"\s+", " ", gap) for gap in parts[1::2]}) <= 1:
        with suppress(ValueError):
            return [float(part) for part in parts[::2]]
    raise Explained(Message("Give numbers like 39, 39.5, 30."))


class Read(forms.CharField):
    """Text that `reader` turns into a value. Empty text gives None."""

    def __init__(self, reader: Callable[[str], Any], **options: Any) -> None:
        super().__init__(**options)
        self.reader = reader

    def clean(self, value: Any) -> Any:
        text = super().clean(value)
        try:
            return self.reader(text) if text else None
        except Explained as fault:
            raise forms.ValidationError(say(fault.message)) from None


def spectrum_field(label: Any, **options: Any) -> Read:
    return Read(spectrum_from, label=label, max_length=MOST_SPECTRUM_CHARACTERS, **options)


def samples_field(least: int, most: int, initial: int) -> forms.IntegerField:
    return forms.IntegerField(
        label=_("Material samples"),
        min_value=least,
        max_value=most,
        initial=initial,
        required=False,
    )


def seed_field() -> forms.IntegerField:
    return forms.IntegerField(
        label=_("Random seed"), min_value=0, max_value=MOST_SEED, initial=0, required=False
    )


def given(form: forms.Form, *names: str) -> dict[str, Any]:
    """Those of the optional fields that were filled in."""
    return {name: value for name in names if (value := form.cleaned_data[name]) is not None}


class RecalculationForm(forms.Form):
    samples = samples_field(LEAST_SAMPLES, MOST_SAMPLES, DEFAULT_SAMPLES)
    seed = seed_field()
    spectrum = spectrum_field(_("Another spectrum, as a trial"), required=False)


class SpectraForm(forms.Form):
    source = forms.CharField(label=_("Source and return period"), max_length=200)

    def __init__(self, data: Any, by_zone: Mapping[Zone, Spectrum], source: str = "") -> None:
        super().__init__(data, initial={"source": source})
        for zone in Zone:
            self.fields[f"zone_{zone}"] = spectrum_field(
                f"{gettext('Zone')} {zone}", initial=notation_of(by_zone[zone])
            )
        self.order_fields([f"zone_{zone}" for zone in Zone])

    @property
    def by_zone(self) -> dict[Zone, Spectrum]:
        return {zone: self.cleaned_data[f"zone_{zone}"] for zone in Zone}
