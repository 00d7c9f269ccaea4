"""A filter that is given twice means either value. Django would keep only the last."""

from collections.abc import Iterable, Mapping
from functools import reduce
from operator import or_
from typing import Any

import django_filters as filters
from django import forms
from django.db.models import QuerySet
from django.utils.datastructures import MultiValueDict
from django.utils.translation import gettext as _

Query = dict[str, str | list[str]]


class Either(tuple[Any, ...]):
    """The values of a filter that was given more than once."""

    def __str__(self) -> str:
        return " / ".join(map(str, self))


def query_of(data: Mapping[str, Any], names: Iterable[str]) -> Query:
    """The filters in use, as JSON for a job or as the data of a filter set."""
    query: Query = {}
    for name in names:
        given = data.getlist(name) if isinstance(data, MultiValueDict) else data.get(name, "")
        values = [*dict.fromkeys(filter(None, given if isinstance(given, list) else [given]))]
        if values:
            query[name] = values if len(values) > 1 else values[0]
    return query


class EitherFilterSet(filters.FilterSet):  # type: ignore[misc]
    base_filters: dict[str, filters.Filter]
    single: tuple[str, ...] = ()
    """Those for which two values have no meaning."""

    def __init__(self, data: Mapping[str, Any], queryset: QuerySet[Any], **options: Any) -> None:
        self.query = query_of(data, self.base_filters)
        # Each filter is copied for each request, so leave out those that it does not use.
        self.base_filters = {k: each for k, each in self.base_filters.items() if k in self.query}
        plain = {name: value for name, value in self.query.items() if isinstance(value, str)}
        super().__init__(plain, queryset, **options)
        self.form.is_valid()
        for name in self.query.keys() - plain.keys():
            try:
                if name in self.single:
                    raise forms.ValidationError(_("Give this only once."))
                values = map(self.form.fields[name].clean, self.query[name])
                self.form.cleaned_data[name] = Either(values)
            except forms.ValidationError as fault:
                self.form.add_error(name, fault)

    def filter_queryset(self, queryset: QuerySet[Any]) -> Any:
        for name, given in self.form.cleaned_data.items():
            values = given if isinstance(given, Either) else (given,)
            queryset = reduce(or_, (self.filters[name].filter(queryset, each) for each in values))
        return queryset
