"""Generated requests against every route of a real server: no 500, and no reply outside the schema."""

import json
import os
import subprocess
import sys

from tests.accounts.test_every_url import rule
from tests.support.site import free_port
from tests.support.tiers import IS_FULL_RUN

FILL = """
import json
from django.conf import settings
from screening.accounts.people import store_token
from tests.support.world import make_world
settings.ALLOWED_HOSTS.append("testserver")
world = make_world("Kandy")
owner = world.pop("owner")
owner.role, owner.whole_country = "admin", True
owner.save()
print(json.dumps([store_token(owner, "fuzz", None), world], default=str))
"""
CHECKS = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"
EXAMPLES = os.environ.get("FUZZ_EXAMPLES", "12" if IS_FULL_RUN else "2")


def real_ids(paths, world):
    """Random IDs would only ever meet the 404."""
    lines = []
    for path in paths:
        route = path.removeprefix("/").replace("{", "<").replace("}", ">")
        if "{id}" in path:
            known = {"id": world[rule(route)[1]], "sha256": world["sha256"]}
            values = ", ".join(
                f'"path.{name}" = "{value}"'
                for name, value in known.items()
                if f"{{{name}}}" in path
            )
            lines += ["[[operations]]", f'include-path = "{path}"', f"parameters = {{ {values} }}"]
    return "\n".join(lines)


def test_no_generated_request_breaks_the_server_or_the_schema(site):
    site.env |= {"QUAKESCREEN_API_RATE": "1000000/min", "QUAKESCREEN_LOG_LEVEL": "WARNING"}
    token, world = json.loads(site.python(FILL))
    # With a Redis named but absent, jobs stay queued, and no worker competes for the processor.
    site.env["REDIS_URL"] = f"redis://127.0.0.1:{free_port()}/0"
    site.serve()
    schema = "/api/v1/schema/?format=json"
    paths = json.loads(site.request("GET", schema).body)["paths"]
    (site.folder / "schemathesis.toml").write_text(real_ids(paths, world))
    options = {
        "--header": f"Authorization: Token {token}",
        "--checks": CHECKS,
        "--phases": "examples,fuzzing" if int(EXAMPLES) <= 12 else "examples,coverage,fuzzing",
        "--max-examples": EXAMPLES,
        "--seed": os.environ.get("FUZZ_SEED", "1"),
        "--suppress-health-check": "all",
        "--request-timeout": "120",
    }
    command = [
        sys.executable,
        "-m",
        "schemathesis.cli",
        "run",
        site.url + schema,
        *(f"{k}={v}" for k, v in options.items()),
    ]
    run = subprocess.run(command, cwd=site.folder, capture_output=True, text=True)
    print(run.stdout[-1500:])
    assert run.returncode == 0, run.stdout[-12_000:] + run.stderr[-2000:]
    operations = sum(map(len, paths.values()))
    assert f"Tested: {operations}" in run.stdout
