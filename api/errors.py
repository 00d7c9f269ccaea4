"""One format for every error: a code for programs, a sentence for people, and any columns."""

from collections.abc import Iterable, Iterator
from typing import Any

from django.core.exceptions import PermissionDenied
from django.http import Http404
from rest_framework import exceptions, serializers
from rest_framework.response import Response

from screening.core.translation import say
from screening.surveys.photos import BadPhoto, DamagedInTransit
from screening.values.errors import Conflict, Explained, Problem, RowRefused, UnusableSheet

_EXPLAINED = (
    (Conflict, 409, "conflict"),
    (DamagedInTransit, 400, "hash_mismatch"),
    (BadPhoto, 400, "bad_photo"),
    (UnusableSheet, 400, "unusable_sheet"),
    (Explained, 400, "invalid"),
)


class TooLarge(exceptions.APIException):
    status_code = 413
    default_code = "too_large"


class ProblemSerializer(serializers.Serializer[Any]):
    column = serializers.CharField(allow_blank=True, help_text="The column, field or parameter")
    message = serializers.CharField()


class ErrorSerializer(serializers.Serializer[Any]):
    code = serializers.CharField()
    detail = serializers.CharField()
    problems = ProblemSerializer(many=True)


def error_body(code: str, detail: str, problems: Iterable[Problem] = ()) -> dict[str, Any]:
    body = {"code": code, "detail": detail, "problems": [each._asdict() for each in problems]}
    return dict(_encodable(body))


def handle(error: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(error, RowRefused | exceptions.ValidationError):
        found = error.problems if isinstance(error, RowRefused) else _flattened(error.detail)
        problems = [Problem(column, say(message)) for column, message in found]
        return Response(error_body("invalid", " ".join(map(str, problems)), problems), 400)
    if isinstance(error, Explained):
        status, code = next(each[1:] for each in _EXPLAINED if isinstance(error, each[0]))
        return Response(error_body(code, say(error.message)), status)
    if isinstance(error, Http404):
        error = exceptions.NotFound()
    elif isinstance(error, PermissionDenied):
        error = exceptions.PermissionDenied(say(error.args[0]) if error.args else None)
    if not isinstance(error, exceptions.APIException):
        return None
    headers = {"WWW-Authenticate": "Token"} if error.status_code == 401 else {}
    if wait := getattr(error, "wait", None):
        headers["Retry-After"] = str(int(wait))
    return Response(
        error_body(str(error.get_codes() or error.default_code), str(error.detail)),
        error.status_code,
        headers=headers,
    )


def _flattened(detail: Any, path: str = "") -> Iterator[Problem]:
    if isinstance(detail, dict):
        for name, inner in detail.items():
            yield from _flattened(
                inner, path if name == "non_field_errors" else f"{path}.{name}".lstrip(".")
            )
    elif isinstance(detail, list):
        for inner in detail:
            yield from _flattened(inner, path)
    else:
        yield Problem(path, str(detail))


def _encodable(value: Any) -> Any:
    """An error may quote the request, and JSON lets a request hold half a character."""
    if isinstance(value, dict):
        return {name: _encodable(inner) for name, inner in value.items()}
    if isinstance(value, list):
        return [_encodable(inner) for inner in value]
    return value.encode(errors="replace").decode()
