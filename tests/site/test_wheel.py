"""Installed outside the checkout, the product still has its styles, tables, fonts and translations."""

import re
import subprocess
import sys

from tests.support.data import ROOT
from tests.support.site import Site
from tests.support.tiers import full_run_only


@full_run_only
def test_the_demo_runs_from_an_installed_wheel(tmp_path):
    target = tmp_path / "installed"
    install = [
        "install",
        "--quiet",
        "--no-index",
        "--no-deps",
        "--no-build-isolation",
        "--target",
        target,
        ROOT,
    ]
    subprocess.run([sys.executable, "-m", "pip", *install], check=True, capture_output=True)
    with Site(tmp_path / "elsewhere", PYTHONPATH=str(target)) as site:
        site.command = [sys.executable, str(target / "bin/quakescreen")]
        where = (
            "import api, fragility, screening; print(api, fragility, screening, settings.ASSETS)"
        )
        assert site.python(f"from django.conf import settings; {where}").count(str(target)) == 4
        site.serve("--demo")
        token = re.search(r"API token: (\w+)", site.log.read_text())[1]
        buildings = site.request("GET", "/api/v1/buildings/", token).json["results"]
        assert (len(buildings), buildings[0]["assessment"]) == (46, "not_safe")
        assert (
            site.request("GET", f"/api/v1/buildings/{buildings[0]['id']}/report/", token).body[:4]
            == b"%PDF"
        )
        page = site.request("GET", "/sign-in/", headers={"Accept-Language": "ta"}).body.decode()
        assert "<h1>Sign in" not in page
        for url in (
            *re.findall(r'"(/static/[^"]+)"', page),
            "/static/leaflet/leaflet.js",
            "/field/service-worker.js",
        ):
            assert site.request("GET", url).status == 200, url
    data = subprocess.run(
        ["git", "ls-files", "fragility", "screening"], cwd=ROOT, capture_output=True, text=True
    )
    assert [name for name in data.stdout.split() if not (target / name).exists()] == []
