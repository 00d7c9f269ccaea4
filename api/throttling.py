"""Each person's rate limit. The web processes of a machine share the cache that counts it."""

import logging
from typing import TYPE_CHECKING

from rest_framework.request import Request
from rest_framework.throttling import UserRateThrottle

if TYPE_CHECKING:
    from rest_framework.views import APIView

_log = logging.getLogger(__name__)


class SharedRateThrottle(UserRateThrottle):
    def allow_request(self, request: Request, view: "APIView") -> bool:
        try:
            return super().allow_request(request, view)
        except OSError as error:
            # A full disk must not stop people reading.
            _log.warning("Requests are not being counted: %s", error)
            return True
