"""Every change gets the quick run. `.ci/run --full` adds what is slow, and sweeps in full."""

import os

import pytest

IS_FULL_RUN = bool(os.environ.get("FULL_RUN"))
full_run_only = pytest.mark.skipif(not IS_FULL_RUN, reason="only in `.ci/run --full`")


def sampled(cases, every):
    """All the cases in the full run, and one in `every` in the quick one."""
    return list(cases)[:: 1 if IS_FULL_RUN else every]
