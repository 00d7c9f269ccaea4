"""The real settings, in a folder of their own, with a quick password hash."""

import atexit
import os
import shutil
import tempfile

for name in [name for name in os.environ if name.startswith(("QUAKESCREEN_", "REDIS_URL"))]:
    del os.environ[name]
os.environ["QUAKESCREEN_HOME"] = tempfile.mkdtemp(prefix="quakescreen-test-")
atexit.register(shutil.rmtree, os.environ["QUAKESCREEN_HOME"], ignore_errors=True)

from quakescreen.settings import *  # noqa: E402, F403
from quakescreen.settings import DATA_HOME, DATABASES  # noqa: E402

# A file, not memory: threads must meet the same locks as in use.
_sqlite = DATABASES["default"]["ENGINE"].endswith("sqlite3")
_name = str(DATA_HOME / "test.sqlite3") if _sqlite else f"quakescreen_test_{os.getpid()}"
DATABASES["default"].update(TEST={"NAME": _name}, CONN_MAX_AGE=0)
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
# Tests that want every building calculated switch it on.
CALCULATE_UNASKED = False
# A random draw would hide a building from a screener in one run of twenty.
SECOND_SCREENING_PERCENT = 0
