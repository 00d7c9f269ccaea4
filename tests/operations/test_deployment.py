"""docker-compose.yml, checked and then run as plain processes: there is no Docker engine here."""

import http.client
import json
import os
import re
import secrets
import shutil
import ssl
import subprocess
import sys
import tomllib
import uuid
from contextlib import suppress

import pytest
import yaml

from tests.support.data import ROOT, ROW, signed_in
from tests.support.services import OwnPostgres, OwnRedis
from tests.support.site import Site, free_port, wait_for
from tests.support.tiers import full_run_only

COMPOSE = (ROOT / "docker-compose.yml").read_text()
SERVICES = yaml.safe_load(COMPOSE)["services"]


def test_the_compose_file_is_valid_and_has_no_default_secret():
    check = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "vendor.compose-spec"]
    subprocess.run([*check, ROOT / "docker-compose.yml"], check=True)
    assert set(SERVICES) == {"web", "worker", "postgres", "redis", "proxy"}
    assert all("healthcheck" in service for service in SERVICES.values())
    assert [name for name, service in SERVICES.items() if "ports" in service] == ["proxy"]
    assert re.findall(r"\$\{(\w+)(?!\w|:\?)", COMPOSE) == ["QUAKESCREEN_LOG_LEVEL"]
    example = dict(re.findall(r"^(\w+)=(.*)", (ROOT / "deploy/env.example").read_text(), re.M))
    assert example == dict.fromkeys(re.findall(r"\$\{(\w+):\?", COMPOSE), "")
    assert re.findall(r"^USER (\w+)", (ROOT / "Dockerfile").read_text(), re.M) == ["quakescreen"]


def test_compose_overrides_only_the_settings_that_the_example_says():
    fixed = {
        name for name, value in SERVICES["web"]["environment"].items() if f"${{{name}:" not in value
    }
    assert fixed == {"DATABASE_URL", "REDIS_URL", "QUAKESCREEN_URL"}
    assert all(name in (ROOT / "deploy/env.example").read_text() for name in fixed)


def test_a_migration_of_hours_does_not_fail_the_health_check_that_others_wait_for():
    assert re.fullmatch(r"[1-9]\d+h", SERVICES["web"]["healthcheck"]["start_period"])


def test_the_image_is_built_from_the_package_and_nothing_else_in_the_folder():
    first, *rules = re.findall(r"^[^#\n].*", (ROOT / ".dockerignore").read_text(), re.M)
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())
    wheel = project["tool"]["hatch"]["build"]["targets"]["wheel"]
    needed = {*wheel["packages"], *wheel["force-include"], "requirements"}
    assert first == "*"
    assert {rule[1:] for rule in rules if rule[0] == "!"} == needed | {
        "LICENSE",
        "README.md",
        "pyproject.toml",
    }


@full_run_only
def test_the_services_own_commands_work_together_behind_https(tmp_path):
    if not shutil.which("caddy"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Caddy is not installed")
    https_port = free_port()
    values = {
        "QUAKESCREEN_DOMAIN": f"localhost:{https_port}",
        "QUAKESCREEN_SECRET_KEY": secrets.token_hex(32),
        "QUAKESCREEN_LOG_LEVEL": "INFO",
    }
    environment = {
        name: re.sub(r"\$\{(\w+)[^}]*}", lambda used: values.get(used[1], ""), value)
        for name, value in SERVICES["web"]["environment"].items()
    }
    with (
        OwnPostgres() as database,
        OwnRedis() as redis,
        Site(tmp_path, database.url, **environment | {"REDIS_URL": redis.url}) as site,
    ):

        def here(text):
            """Only addresses change: everything listens on the loopback, on a free port."""
            return (
                text.replace("0.0.0.0", "127.0.0.1")
                .replace("web:", "127.0.0.1:")
                .replace("8000", str(site.port))
            )

        def is_healthy(service):
            _, program, *arguments = map(here, SERVICES[service]["healthcheck"]["test"])
            command = {"python": [sys.executable], "quakescreen": site.command}[program]
            return (
                subprocess.run([*command, *arguments], env=site.env, capture_output=True).returncode
                == 0
            )

        site.start(*map(here, SERVICES["web"]["command"][1:]))
        wait_for(lambda: is_healthy("web"))
        assert not is_healthy("worker")
        site.start(*SERVICES["worker"]["command"][1:])
        wait_for(lambda: is_healthy("worker"))
        assert "no issues" in site.output("check", "--deploy", "--fail-level", "WARNING")

        local = f"admin off\n\tdefault_bind 127.0.0.1\n\thttp_port {free_port()}"
        (tmp_path / "Caddyfile").write_text(
            here((ROOT / "deploy/Caddyfile").read_text()).replace("admin off", local)
        )
        caddy_env = (
            os.environ | values | {"XDG_DATA_HOME": str(tmp_path), "XDG_CONFIG_HOME": str(tmp_path)}
        )
        site.processes.append(
            subprocess.Popen(
                ["caddy", "run"],
                cwd=tmp_path,
                env=caddy_env,
                stderr=subprocess.DEVNULL,
                start_new_session=True,
            )
        )
        token = site.token("admin")

        def over_https(method, url, body=None):
            with suppress(OSError):
                trust = ssl.create_default_context(
                    cafile=tmp_path / "caddy/pki/authorities/local/root.crt"
                )
                connection = http.client.HTTPSConnection("localhost", https_port, context=trust)
                headers = {"Authorization": f"Token {token}", "Content-Type": "application/json"}
                connection.request(method, url, body and json.dumps(body), headers)
                return connection.getresponse()

        page = wait_for(lambda: over_https("GET", "/sign-in/"))
        assert (page.status, "Secure" in page.getheader("Set-Cookie")) == (200, True)
        assert "max-age" in page.getheader("Strict-Transport-Security")
        assert over_https("GET", "/static/css/base.css").status == 200
        survey = uuid.uuid4()
        stored = over_https("PUT", f"/api/v1/surveys/{survey}/", ROW)
        assert stored.status == 201
        job = json.load(
            over_https("POST", "/api/v1/analyses/", {"building": str(survey), "samples": 20})
        )
        assert job["url"].startswith(f"https://localhost:{https_port}/")
        wait_for(
            lambda: json.load(over_https("GET", f"/api/v1/jobs/{job['id']}/"))["state"] == "done"
        )

        lines = [
            json.loads(line) for line in site.log.read_text().splitlines() if line.startswith("{")
        ]
        (logged,) = [
            line for line in lines if line["request_id"] == stored.getheader("X-Request-ID")
        ]
        assert (logged["method"], logged["status"]) == ("PUT", 201)
        assert token not in site.log.read_text()

        database.kill()
        assert not is_healthy("web")
        refused = over_https("PUT", f"/api/v1/surveys/{uuid.uuid4()}/", ROW)
        assert (refused.status, json.load(refused)["code"]) == (503, "unavailable")
        database.start()
        wait_for(lambda: is_healthy("web"))


def test_the_system_page_shows_queue_workers_and_disk(admin, settings):
    page = signed_in(admin).get("/system/")
    assert page.context["database_bytes"] > 0
    assert "No worker has been seen" in page.text
    with OwnRedis() as redis:
        settings.REDIS_URL = redis.url
        assert "Redis does not answer" not in signed_in(admin).get("/system/").text
    assert "Redis does not answer" in signed_in(admin).get("/system/").text
