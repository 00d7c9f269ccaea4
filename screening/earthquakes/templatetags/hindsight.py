from django import template

register = template.Library()


@register.filter
def share(fraction: float | None) -> str:
    return "–" if fraction is None else f"{fraction:.1%}"


@register.filter
def two_figures(number: float | None) -> str:
    return "–" if number is None else f"{float(f'{number:.2g}'):g}"
