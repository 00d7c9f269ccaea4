"""Files in an S3-compatible bucket. It fails as a disk does, with an OSError, and soon."""

import base64
import hashlib
import os
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from typing import Any

from boto3.exceptions import Boto3Error
from boto3.s3.transfer import TransferConfig
from botocore.config import Config
from botocore.exceptions import BotoCoreError, ClientError, ConnectionError, HTTPClientError
from django.core.files import File
from storages.backends.s3 import S3Storage

from screening.core.circuit_breaker import CircuitBreaker

CONNECT_SECONDS, READ_SECONDS, ATTEMPTS = 3, 10, 2
_MOST_HELD = 25 * 2**20  # a larger file is fetched to the disk


class BucketStorage(S3Storage):  # type: ignore[misc]
    def __init__(self, **options: Any) -> None:
        client = Config(
            connect_timeout=CONNECT_SECONDS,
            read_timeout=READ_SECONDS,
            retries={"mode": "standard", "total_max_attempts": ATTEMPTS},
            # Several stores refuse boto3's newer checksums. All take the MD5 that `_save` sends.
            **{
                name: os.environ.get(f"AWS_{name.upper()}", "when_required")
                for name in ("request_checksum_calculation", "response_checksum_validation")
            },
        )
        transfer = TransferConfig(use_threads=False, num_download_attempts=1)
        super().__init__(
            client_config=client, transfer_config=transfer, max_memory_size=_MOST_HELD, **options
        )
        self._breaker = CircuitBreaker(
            "the photo store", (ConnectionError, HTTPClientError, Boto3Error)
        )

    def _open(self, name: str, mode: str = "rb") -> Any:
        with self._asking():
            opened = super()._open(name, mode)
            opened.seek(0)  # fetches it now, while a failure can still be answered with 503
            return opened

    def _save(self, name: str, content: File[bytes]) -> str:
        digest = hashlib.md5(usedforsecurity=False)
        for chunk in content.chunks():
            digest.update(chunk)
        content.seek(0)
        with self._asking():
            self.bucket.Object(self._normalize_name(name)).put(
                Body=content,
                ContentMD5=base64.b64encode(digest.digest()).decode(),
                **self._get_write_parameters(name, content),
            )
        return name

    def delete(self, name: str) -> None:
        with self._asking():
            super().delete(name)

    def exists(self, name: str) -> bool:
        with self._asking():
            return bool(super().exists(name))

    def listdir(self, name: str) -> tuple[list[str], list[str]]:
        with self._asking():
            folders, files = super().listdir(name)
            return folders, files

    def get_modified_time(self, name: str) -> datetime:
        with self._asking():
            modified: datetime = super().get_modified_time(name)
            return modified

    @contextmanager
    def _asking(self) -> Iterator[None]:
        try:
            with self._breaker.call():
                yield
        except (BotoCoreError, Boto3Error, ClientError) as error:
            raise OSError(f"the photo store failed: {error}") from error
