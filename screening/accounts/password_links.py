"""Links with which a person sets their own password."""

from typing import Any

from django.contrib.auth.tokens import PasswordResetTokenGenerator
from django.urls import reverse
from django.utils.http import urlsafe_base64_encode

from fragility.messages import Message
from screening.accounts.access import require
from screening.accounts.log import log
from screening.accounts.models import User
from screening.accounts.people import manages


class LinkTokens(PasswordResetTokenGenerator):
    """A link that an administrator has seen works only while they could make it again."""

    def __init__(self, maker: User | None = None) -> None:
        super().__init__()
        self.maker = maker

    def make_token(self, user: Any) -> str:
        return super().make_token(user) + (f"_{self.maker.pk}" if self.maker else "")

    def check_token(self, user: Any, token: str | None) -> bool:
        signed, named, maker_id = (token or "").partition("_")
        maker = User.objects.filter(pk=maker_id).first() if maker_id.isdecimal() else None
        if not (user and user.is_active) or (named and not (maker and manages(maker, user))):
            return False
        return super(LinkTokens, LinkTokens(maker)).check_token(user, signed)

    def _make_hash_value(self, user: Any, timestamp: int) -> str:
        cut_offs = f" {user.cut_offs}" if user.cut_offs else ""
        maker = f" by {self.maker.pk} {self.maker.cut_offs}" if self.maker else ""
        return f"{super()._make_hash_value(user, timestamp)}{cut_offs}{maker}"


def link_path(person: User, maker: User | None = None) -> str:
    keys = [urlsafe_base64_encode(str(person.pk).encode()), LinkTokens(maker).make_token(person)]
    return reverse("password_reset_confirm", args=keys)


def make_link(person: User, *, by: User) -> str:
    """An administrator hands this over, so that they never learn the password."""
    require(manages(by, person))
    User.objects.filter(pk=person.pk).update(link_maker=by)
    log(by, "password_link", Message("Made a password link for %(name)s", name=person.username))
    return link_path(person, by)
