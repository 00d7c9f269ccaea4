"""A method's inputs, declared once as forms. The API makes its serializers from the same ones."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext_lazy as _

from fragility.messages import Message
from fragility.quantities import BadInput
from screening.core.translation import say
from screening.values.errors import Explained

Values = Mapping[str, Any]
MOST_FILE_BYTES = 8 * 2**20


def number(
    label: Any, least: float, most: float, default: float | None = None, **options: Any
) -> forms.FloatField:
    """Optional, unless it has a default or says `required`."""
    options.setdefault("required", default is not None)
    return forms.FloatField(
        label=label, min_value=least, max_value=most, initial=default, **options
    )


def choice(
    label: Any, among: Iterable[tuple[str, Any]], default: str | None = None, **options: Any
) -> forms.ChoiceField:
    options.setdefault("required", default is not None)
    listed = [*([] if default else [("", "–")]), *among]
    return forms.ChoiceField(label=label, choices=listed, initial=default, **options)


def content_of(file: "UploadedFile[Any]") -> bytes:
    if (file.size or 0) > MOST_FILE_BYTES:
        most = MOST_FILE_BYTES >> 20
        raise Explained(Message("The file is larger than %(most)s MB.", most=most))
    return bytes(file.read())


class Group(forms.Form):
    """One fieldset."""

    title: Any = ""
    hint: Any = ""
    folded = False
    assumed: Collection[str] = ()
    """Fields whose default is an assumption."""

    @property
    def is_open(self) -> bool:
        return bool(self.errors) or (self.is_bound and self.has_changed())

    def marked_fields(self) -> Iterator[tuple[forms.BoundField, bool]]:
        """Each field, and whether it still holds an assumed value."""
        for field in self:
            untouched = not self.is_bound or field.name not in self.changed_data
            yield field, field.name in self.assumed and untouched


class SheetForm(Group):
    title = _("File")
    sheet = forms.FileField(label=_("CSV or XLSX sheet"), allow_empty_file=True)


class Inputs:
    """The fieldsets of one page, and the reason if a calculation refuses them."""

    def __init__(
        self,
        kinds: Sequence[type[Group]],
        data: Any = None,
        files: Any = None,
        *,
        known: Values | None = None,
        assumed: Values | None = None,
    ) -> None:
        """`known` and `assumed` fill the form in. Plain-dict `data` need hold only changes."""
        initial = {**(known or {}), **(assumed or {})}
        if type(data) is dict:
            defaults = {name: f.initial for kind in kinds for name, f in kind.base_fields.items()}
            data = defaults | initial | data
        self.groups = [kind(data, files, initial=initial) for kind in kinds]
        for group in self.groups:
            group.assumed = {*group.assumed, *(assumed or {})} - {*(known or {})}
        self.refusal = ""

    @property
    def is_valid(self) -> bool:
        return all(group.is_valid() for group in self.groups)

    @property
    def has_errors(self) -> bool:
        return any(group.errors for group in self.groups)

    @property
    def values(self) -> dict[str, Any]:
        return {name: value for group in self.groups for name, value in group.cleaned_data.items()}

    @contextmanager
    def explained(self) -> Iterator[None]:
        try:
            yield
        except (BadInput, Explained) as fault:
            self.refusal = say(fault.message)


class Rows:
    """A table of like forms. Rows left empty are dropped, and spare ones follow."""

    def __init__(self, kind: type[Group], name: str, data: Values, most: int, spare: int) -> None:
        self.heading = kind.title
        typed = [n for n, f in kind.base_fields.items() if not isinstance(f, forms.ChoiceField)]
        used = [row for row in range(most) if any(data.get(f"{name}-{row}-{n}") for n in typed)]
        closed_up = {
            f"{name}-{place}-{field}": data.get(f"{name}-{row}-{field}")
            for place, row in enumerate(used)
            for field in kind.base_fields
        }
        self.forms = [
            kind(
                closed_up if row < len(used) else None,
                prefix=f"{name}-{row}",
                use_required_attribute=False,
            )
            for row in range(min(most, len(used) + spare))
        ]

    @property
    def is_valid(self) -> bool:
        return not any(form.errors for form in self.forms)

    @property
    def values(self) -> list[Values]:
        return [form.cleaned_data for form in self.forms if form.is_bound]


def flat_rows(name: str, rows: Iterable[Values]) -> dict[str, Any]:
    """Rows as a form would post them."""
    return {
        f"{name}-{place}-{field}": str(value)
        for place, row in enumerate(rows)
        for field, value in row.items()
    }


def all_or_none(values: Values, names: Sequence[str], refusal: str) -> tuple[float, ...] | None:
    given = tuple(values[name] for name in names if values.get(name) is not None)
    if 0 < len(given) < len(names):
        raise BadInput(refusal)
    return given or None
