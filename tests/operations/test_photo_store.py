"""Photos in a bucket, and what happens when the bucket or a photo fails."""

import socket
import time
import uuid
import zipfile
from concurrent.futures import ThreadPoolExecutor

import pytest

from screening.core.bucket_storage import BucketStorage
from screening.jobs.kinds import Order
from screening.jobs.queueing import enqueue
from tests.operations.test_backup import submit
from tests.support.bucket import OwnBucket
from tests.support.data import ROW, listed, picture, run_jobs, signed_in
from tests.support.site import Site

MAKE_BUCKET = "from django.core.files.storage import default_storage as s; s.bucket.create()"


def test_a_bucket_holds_photos_and_its_failures_are_named(tmp_path, migrated_site):
    with OwnBucket() as bucket, migrated_site(tmp_path, **bucket.environment) as site:
        token, photo, other = site.token("admin"), picture(), picture("blue")
        sha256 = listed(photo)["sha256"]
        site.python(MAKE_BUCKET)
        site.serve()
        submit(site, token, "A", photo)
        (building,) = site.request("GET", "/api/v1/buildings/", token).json["results"]
        submit(site, token, "B", other)
        url = f"/api/v1/surveys/{building['id']}/photos/{sha256}/"
        assert site.request("GET", url, token).body == photo
        assert not (tmp_path / "home/files").exists()
        assert "and 2 files" in site.output("backup", "whole.zip")

        bucket.refuses = lambda asked: (
            sha256 in asked["PATH_INFO"] and asked["REQUEST_METHOD"] == "GET"
        )
        assert site.request("GET", url, token).status == 503
        partial = site.run("backup", "partial.zip")
        assert (partial.returncode, sha256 in partial.stderr) == (1, True)
        assert listed(other)["sha256"] in str(zipfile.ZipFile(tmp_path / "partial.zip").namelist())

        bucket.refuses = lambda asked: True
        late, survey = picture("green"), f"/api/v1/surveys/{uuid.uuid4()}/"
        site.request("PUT", survey, token, ROW | {"photos": [listed(late)]})
        sent = ("PUT", f"{survey}photos/{listed(late)['sha256']}/", token, late)
        for reply in (site.request(*sent), site.request("GET", url, token)):
            assert (reply.status, reply.getheader("Retry-After")) == (503, "5")
        with Site(tmp_path / "new", **bucket.environment) as new:
            failures = site.run("backup", "none.zip"), new.run("restore", tmp_path / "whole.zip")
        for failed in failures:
            assert (failed.returncode, "Traceback" in failed.stderr) == (2, False)
            assert "photo store" in failed.stderr
        assert not list(tmp_path.glob("*none*"))

        bucket.refuses = None
        assert site.request(*sent).status == 201


def test_a_silent_bucket_holds_one_thread_at_most_once_it_is_known(monkeypatch):
    monkeypatch.setenv("AWS_EC2_METADATA_DISABLED", "true")
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    monkeypatch.setattr("screening.core.bucket_storage.READ_SECONDS", 0.5)
    with socket.create_server(("127.0.0.1", 0)) as silent, ThreadPoolExecutor(1) as pool:
        store = BucketStorage(
            bucket_name="photos",
            access_key="test",
            secret_key="test",
            endpoint_url=f"http://127.0.0.1:{silent.getsockname()[1]}",
        )
        with pytest.raises(OSError, match="timeout"):
            store.exists("a")
        trying = pool.submit(store.exists, "a")
        while not store._breaker._retrying.locked() and not trying.done():
            time.sleep(0.01)
        with pytest.raises(OSError, match="has not come back"):
            store.exists("b")
        assert isinstance(trying.exception(), OSError)


def test_a_job_says_when_the_store_failed_it(admin, settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path / "not a folder"
    settings.MEDIA_ROOT.touch()
    inputs = {"list": "buildings", "type": "csv", "query": {}, "language": "en"}
    job = enqueue(Order("export", inputs), by=admin)
    run_jobs()
    assert "disk is unavailable or full" in signed_in(admin).get(job.get_absolute_url()).text
