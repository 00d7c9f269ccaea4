import sys
from getpass import getpass
from typing import Any

from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.core.management.base import BaseCommand, CommandParser
from django.db import transaction

from screening.accounts.models import Role, User
from screening.accounts.people import store_person, store_token
from screening.database.schema import migrate_if_needed
from screening.register.lookup import district_named
from screening.values.errors import Explained


class Command(BaseCommand):
    help = "Add a person, for the whole country unless a district is given."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("name")
        parser.add_argument("--role", required=True, choices=[role.value for role in Role])
        parser.add_argument("--district", action="append", default=[], help="may be repeated")
        parser.add_argument(
            "--print-token", action="store_true", help="set no password; print an API token"
        )

    def handle(
        self, *, name: str, role: str, district: list[str], print_token: bool, **_: Any
    ) -> None:
        migrate_if_needed()
        if User.objects.filter(username__iexact=name).exists():
            raise Explained(f"{name} already exists.")
        districts = [district_named(text) for text in district]
        person = User(username=name, role=role, whole_country=not districts)
        person.set_unusable_password()
        try:
            person.full_clean()
            if not print_token:
                password = _ask_password()
                validate_password(password, person)
                person.set_password(password)
        except ValidationError as error:
            raise Explained(" ".join(error.messages)) from None
        with transaction.atomic():
            store_person(person, [], districts, None)
            token = store_token(person, "adduser", None) if print_token else None
        area = ", ".join(each.name for each in districts) or "the whole country"
        self.stderr.write(f"Added {person.username} as {role} for {area}.", style_func=str)
        if token:
            self.stdout.write(token)


def _ask_password() -> str:
    if not sys.stdin.isatty():
        if password := sys.stdin.readline().rstrip("\r\n"):
            return password
        raise Explained("Give a password on standard input, or use --print-token.")
    try:
        password = getpass("Password: ")
        if password == getpass("Password again: "):
            return password
    except EOFError:
        pass
    raise Explained("The passwords differ.")
