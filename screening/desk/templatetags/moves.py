from django import template

from screening.desk.history import what_changed

register = template.Library()
register.filter(what_changed)
