"""Demonstration data: the 40 buildings that the Sri Lankan thesis surveyed, and six invented ones.

survey.csv comes from its Tables A-1 to A-3, slips included. The wall codes and column rows in it
are model-labelled from those tables, and references stand in for the schools' names.
The thesis has no masonry and no single-storey frame, so invented.csv adds some, each marked as invented.
"""

import secrets
from importlib.resources import files
from typing import NamedTuple

from django.conf import settings
from django.db import transaction

from screening.accounts.models import ApiToken, Role, User
from screening.accounts.people import store_person, store_token
from screening.core.secret_files import kept_secret
from screening.imports.surveys import import_surveys


class Demo(NamedTuple):
    usernames: list[str]
    password: str
    token: str


def sample_survey() -> bytes:
    return files(__name__).joinpath("survey.csv").read_bytes()


def mended_survey() -> bytes:
    """The mends are assumed: the thesis does not say what was meant."""
    before, _, after = sample_survey().rpartition(b"AM/01/02/S02")
    content = before + b"AM/01/03/S02" + after
    return content.replace(b",20014,", b",2014,").replace(b"JF/01/02/S02", b"JF/01/02/S03")


def invented_survey() -> bytes:
    return files(__name__).joinpath("invented.csv").read_bytes()


def load_demo() -> Demo:
    """Loads once. The password is random, so a demo on a network is not open to all who know us."""
    password = kept_secret(settings.DATA_HOME / "demo_password", lambda: secrets.token_hex(5))
    token = kept_secret(settings.DATA_HOME / "demo_token", ApiToken.new_secret)
    with transaction.atomic():
        if not User.objects.filter(username=Role.ADMIN).exists():
            import_surveys(mended_survey(), name="survey.csv", by=None)
            for role in Role:
                person = User(username=role.value, role=role.value, whole_country=True)
                person.set_password(password)
                store_person(person, [], [], None)
            screener = User.objects.get(username=Role.SCREENER)
            import_surveys(invented_survey(), name="invented.csv", by=screener)
            store_token(User.objects.get(username=Role.ADMIN), "demo", None, token)
    return Demo([role.value for role in Role], password, token)
