import json
import os
import re
import signal
import subprocess
import threading
import uuid
import zipfile
from datetime import timedelta
from itertools import count

import pytest
from django.utils import timezone

from screening.operations.backup import whole_file
from screening.operations.models import Backup
from tests.support.data import ROOT, ROW, listed, picture, signed_in
from tests.support.services import OwnPostgres
from tests.support.site import Site, wait_for
from tests.support.tiers import full_run_only

FILL = """
from screening.demo import load_demo
from tests.support.data import HOSTILE, person
from tests.support.world import make_world
from django.conf import settings
settings.ALLOWED_HOSTS.append("testserver")
load_demo()
world = make_world("Kandy", HOSTILE + " පාසල")
person("screener", "assigned", provinces=["Uva"]).assigned_schools.add(world["school"])
from tests.support.two_step import give_two_step
give_two_step(world["owner"])
from screening.quality.drawing import set_share
from tests.quality.support import assign, screen_again, settle
from tests.support.data import api_for, put
chief, second = person("admin", "chief"), person("screener", "second")
survey = put(api_for(person("screener", "first")), building_id="Twice", seconds_taken=30)
screen_again(api_for(second), assignment := assign(survey, second), danger_now="yes")
settle(api_for(chief), assignment, survey, "return")
set_share(50, by=chief)
"""
# Every record by Django's own reading of it, and every photo by its hash.
CONTENTS = """
import hashlib, json
from django.apps import apps
from django.core.files.storage import default_storage
from screening.earthquakes.models import InspectionPhoto
from screening.surveys.models import Photo
found = {
    model._meta.label: sorted(json.dumps(row, default=str, sort_keys=True) for row in model.objects.values())
    for model in apps.get_models(include_auto_created=True)
    if apps.get_app_config(model._meta.app_label).name.startswith(("screening.", "django_otp."))
    and model.__name__ not in ("Upload", "Heartbeat", "Backup")
}
photos = *Photo.objects.all(), *InspectionPhoto.objects.all()
found["files"] = sorted(hashlib.sha256(default_storage.open(p.path).read()).hexdigest() for p in photos)
print(json.dumps(found))
"""


def submit(site, token, name, photo):
    url = f"/api/v1/surveys/{uuid.uuid4()}/"
    sent = site.request("PUT", url, token, ROW | {"building_id": name, "photos": [listed(photo)]})
    stored = site.request("PUT", f"{url}photos/{listed(photo)['sha256']}/", token, photo)
    assert (sent.status, stored.status) == (201, 201)


@full_run_only
def test_a_restore_onto_postgresql_and_back_holds_every_record_and_photo(tmp_path, migrated_site):
    with (
        OwnPostgres() as server,
        migrated_site(tmp_path / "a") as first,
        Site(tmp_path / "b", server.url) as second,
    ):
        first.python(FILL)
        first.output("backup", tmp_path / "first.zip")
        second.output("migrate")
        second.output("restore", tmp_path / "first.zip")
        before = json.loads(first.python(CONTENTS))
        assert len(before["surveys.Survey"]) > 40
        assert before["files"]
        assert before["otp_totp.TOTPDevice"]
        assert before["quality.Settlement"]
        assert json.loads(second.python(CONTENTS)) == before

        piped = subprocess.run(
            [*second.command, "backup", "-"], env=second.env, capture_output=True
        )
        with Site(tmp_path / "c") as third:
            subprocess.run(
                [*third.command, "restore", "-"], env=third.env, input=piped.stdout, check=True
            )
            assert json.loads(third.python(CONTENTS)) == before
        assert second.token("added-after-the-restore")
        altered = second.run("shell", "-c", "Revision.objects.update(storeys=1)")
        assert "row is permanent" in altered.stderr


def test_a_backup_made_while_surveys_arrive_is_consistent(site, tmp_path):
    token, done, sent = site.token("screener", "screener"), threading.Event(), []
    site.serve()

    def keep_submitting():
        for number in count():
            if done.is_set() or number > 3000:
                return
            submit(site, token, f"B{number}", picture(size=(8 + number, 8)))
            sent.append(number)

    writer = threading.Thread(target=keep_submitting)
    writer.start()
    acknowledged = wait_for(lambda: len(sent))
    site.output("backup", tmp_path / "busy.zip")
    done.set()
    writer.join()

    with Site(tmp_path / "copy", os.environ.get("DATABASE_URL")) as copy:
        copy.output("restore", tmp_path / "busy.zip")
        found = json.loads(copy.python(CONTENTS))
    surveys = len(found["surveys.Survey"])
    assert acknowledged <= surveys < len(sent)
    assert {
        len(found[name]) for name in ("register.Building", "surveys.Revision", "surveys.Score")
    } == {surveys}
    assert json.loads(found["register.Tally"][0])["building_count"] == surveys
    assert len(found["files"]) >= surveys - 1


def test_restore_refuses_to_overwrite_or_to_read_a_damaged_file(tmp_path, migrated_site):
    with migrated_site(tmp_path / "a") as site:
        site.token("admin")
        site.output("backup", "good.zip")
        good = (site.folder / "good.zip").read_bytes()
        (site.folder / "cut.zip").write_bytes(good[:-200])
        with zipfile.ZipFile(site.folder / "later.zip", "w") as later:
            later.writestr(
                "manifest.json",
                json.dumps({"format": 1, "migrations": [["surveys", "9999_later"]]}),
            )
        for command, name, words in [
            ("restore", "good.zip", "already holds"),
            ("restore", "cut.zip", "damaged"),
            ("restore", "later.zip", "later version"),
            ("backup", "good.zip", "exists already"),
        ]:
            refused = site.run(command, name)
            assert (refused.returncode, words in refused.stderr) == (2, True), refused.stderr
        assert "already exists" in site.run("adduser", "admin", "--role", "admin").stderr


def test_an_unreadable_photo_is_named_and_the_rest_is_backed_up(new_site):
    new_site.output("restore", ROOT / "tests/data/release-0.1/backup.zip")
    files = new_site.folder / "home/files"
    photo = next(path for path in files.rglob("*") if len(path.name) == 64)
    photo.unlink()
    photo.symlink_to(photo)  # unreadable even by root
    done = new_site.run("backup", "partial.zip")
    assert (done.returncode, photo.name in done.stderr) == (1, True), done.stderr
    assert "Cannot write" not in done.stderr
    assert "manifest.json" in zipfile.ZipFile(new_site.folder / "partial.zip").namelist()
    assert (
        new_site.python(
            "from screening.operations.models import *; print(Backup.objects.get().bad_files > 0)"
        )
        == "True"
    )


@pytest.mark.parametrize("stop", [signal.SIGTERM, signal.SIGKILL])
def test_a_stopped_backup_leaves_nothing(tmp_path, migrated_site, stop):
    with migrated_site(tmp_path) as site:
        for folder in ("home/files", "backups"):
            (tmp_path / folder).mkdir()
        os.mkfifo(tmp_path / "home/files/slow")
        backup = site.start("backup", "backups")
        with (tmp_path / "home/files/slow").open("wb"):  # opens once the backup has reached it
            backup.send_signal(stop)
            assert backup.wait() != 0
    assert list((tmp_path / "backups").iterdir()) == []


def test_without_nameless_files_a_draft_is_visible_and_is_cleared_away(tmp_path, monkeypatch):
    monkeypatch.delattr(os, "O_TMPFILE", raising=False)
    for name in (".backup-k1ll3d00", "unfinished-backup-k1ll3d00", "older.zip"):
        (tmp_path / name).touch()
        os.utime(tmp_path / name, (0, 0))
    with pytest.raises(SystemExit), whole_file(tmp_path / "stopped.zip"):
        raise SystemExit
    with whole_file(tmp_path / "new.zip") as file:
        file.write(b"whole")
        assert len(list(tmp_path.glob("unfinished-*"))) == 1
    assert sorted(path.name for path in tmp_path.iterdir()) == ["new.zip", "older.zip"]
    assert (tmp_path / "new.zip").read_bytes() == b"whole"


def test_system_shows_the_age_of_the_last_good_backup(admin):
    def after_backup(hours_ago, bad_files):
        made_at = timezone.now() - timedelta(hours=hours_ago)
        Backup.objects.create(made_at=made_at, bad_files=bad_files)
        text = signed_in(admin).get("/system/").text
        age = re.search(r"age in hours</dt><dd>(\d+)", text)
        return age and age[1], "No good backup" in text, "missing or damaged" in text

    assert after_backup(90, bad_files=1) == (None, True, True)
    assert after_backup(49, bad_files=0) == ("49", True, False)
    assert after_backup(5, bad_files=0) == ("5", False, False)
    assert after_backup(1, bad_files=2) == ("5", False, True)
