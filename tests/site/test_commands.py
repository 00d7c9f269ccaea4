"""The command in its own processes, against a new installation."""

import re
import uuid
from concurrent.futures import ThreadPoolExecutor

from tests.support.data import PASSWORD, ROW, SAMPLE


def test_a_new_installation_from_import_to_api(new_site):
    (new_site.folder / "survey.csv").write_bytes(SAMPLE)
    dry = new_site.run("import-surveys", "survey.csv", "--dry-run")
    first, second = (new_site.run("import-surveys", "survey.csv") for _ in range(2))
    assert (dry.returncode, first.returncode, second.returncode) == (1, 1, 1)
    assert "39 new, 0 updated, 0 unchanged, 1 refused" in first.stdout
    assert "row 18, building_id: AM/01/02/S02 is repeated from row 17" in first.stderr
    assert "0 new, 0 updated, 39 unchanged" in second.stdout

    new_site.serve()
    assert "Nobody can sign in yet" in new_site.log.read_text()
    token = new_site.output(
        "adduser", "kandy", "--role", "viewer", "--district", "මහනුවර", "--print-token"
    )
    answer = new_site.request("GET", "/api/v1/buildings/", token.splitlines()[-1]).json
    assert [each["district"] for each in answer["results"]] == ["Kandy"] * 7
    assert b"Demonstration" not in new_site.request("GET", "/sign-in/").body


def test_bad_commands_exit_with_2_and_no_traceback(site):
    site.output("adduser", "ann", "--role", "admin", stdin=PASSWORD)
    for arguments, stdin, words in [
        (["adduser", "ANN", "--role", "admin"], PASSWORD, "already exists"),
        (["adduser", "bo", "--role", "admin"], "123", "too short"),
        (["adduser", "bo", "--role", "admin", "--district", "Atlantis"], "", "not a district"),
        (["import-surveys", "missing.csv"], "", "No such file"),
        (["sevre"], "", "no command"),
    ]:
        done = site.run(*arguments, stdin=stdin)
        assert (done.returncode, "Traceback" in done.stderr) == (2, False)
        assert words in done.stderr


def test_the_demo_keeps_apart_from_real_data(site):
    site.serve("--demo")
    printed = site.log.read_text()
    assert f"{site.url}/" in printed
    assert re.search(r"admin +password: \w{10}", printed)
    token = re.search(r"API token: (\w+)", printed)[1]
    assert len(site.request("GET", "/api/v1/buildings/", token).json["results"]) == 46
    assert b"Demonstration data" in site.request("GET", "/sign-in/").body
    assert site.request("GET", "/api/v1/buildings/", site.token("real")).status == 401
    assert (
        site.python("from screening.register.models import *; print(Building.objects.count())")
        == "0"
    )


def test_twenty_identical_submissions_at_once_store_one_survey(site):
    token, url = site.token("screener", "screener"), f"/api/v1/surveys/{uuid.uuid4()}/"
    site.serve("--threads", 20)
    with ThreadPoolExecutor(20) as pool:
        replies = list(pool.map(lambda _: site.request("PUT", url, token, ROW), range(20)))
    assert sorted(reply.status for reply in replies) == [200] * 19 + [201]
    for route in ("/api/v1/buildings/", "/api/v1/schools/", url + "revisions/"):
        assert len(site.request("GET", route, token).json["results"]) == 1
