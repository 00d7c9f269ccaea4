import os
import re
import subprocess
import sys

import pytest

from tests.support.data import ROOT
from tests.support.site import Site


@pytest.fixture
def demo(tmp_path):
    with Site(tmp_path) as site:
        site.serve("--demo")
        yield site


def test_the_examples_in_the_api_guide_run(demo):
    token = re.search(r"API token: (\w+)", demo.log.read_text())[1]
    env = os.environ | {"SITE": demo.url, "TOKEN": token, "no_proxy": "127.0.0.1"}
    blocks = dict(re.findall(r"```(\w+)\n(.*?)```", (ROOT / "docs/api.md").read_text(), re.DOTALL))

    def run(*command):
        return subprocess.run(command, env=env, check=True, capture_output=True, text=True).stdout

    by_curl = run("sh", "-ec", blocks["sh"])
    not_safe = 4 + 2  # by the table; the invented hall, and the block that an engineer failed
    assert by_curl.count('"district_code"') == not_safe
    assert '"score":0.1,"minimum_score":0.9,"verdict":"not_safe"' in by_curl
    assert run(sys.executable, "-c", blocks["python"]) == f"{not_safe}\n"
