"""Whatever file an engineer uploads gives finite numbers or a message, never a crash."""

import math
from contextlib import suppress

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from fragility.quantities import BadInput
from screening.sheets.engineering.curves import read_curve
from screening.sheets.engineering.motions import read_record
from screening.sheets.engineering.shakemap import read_shakemap
from screening.sheets.engineering.spectrum_table import read_spectrum
from screening.sheets.ida_results import read_ida_results
from screening.sheets.inventory import read_inventory
from screening.values.errors import UnusableSheet
from tests.fragility.test_records import ESM
from tests.methods.motions import at2, pulse
from tests.methods.test_shakemap import GRID, zipped
from tests.sheets import test_hazard_files as hazard
from tests.sheets.test_curves import FILES, SEVERAL
from tests.sheets.test_fuzz import damaged, overwritten

TWO_COLUMNS = "time (s),acceleration (g)\n" + "".join(
    f"{n / 50},{math.sin(n) / 9:.4f}\n" for n in range(30)
)
SPECTRUM = b"period_s,sa_g\n0,0.24\n0.1,0.48\n0.5,0.24\n1,0.08\n2,0.03\n"
INVENTORY = b"category,count,class,v,q\nBrick,120,B,,\nFrame,40,,0.6,2.3\n"
RUNS = b"record,sa_g,drift_pct\nA,0.1,0.5\nA,0.3,2.5\nB,0.1,0.8\nB,0.4,4.5\n"
numbers = st.floats() | st.integers(-50, 5000) | st.floats(0, 2)
pairs = st.lists(st.tuples(numbers, numbers), max_size=14).map(
    lambda rows: "".join(f"{a},{b}\n" for a, b in rows)
)


def near(*samples):
    """Sound files with a few bytes changed, their header over any numbers, and noise."""
    header = samples[0].splitlines(True)[0]
    return (
        st.sampled_from(samples).flatmap(damaged)
        | pairs.map(lambda rows: header + rows.encode())
        | st.binary()
    )


def test_the_files_that_the_fuzzing_starts_from_are_sound():
    assert len(read_record(TWO_COLUMNS.encode(), "a").accelerations_g) == 30
    assert read_spectrum(SPECTRUM)
    assert read_inventory(INVENTORY)
    assert read_ida_results(RUNS)


@given(
    near(*(text.encode() for text in (*FILES.values(), *SEVERAL.values()) if isinstance(text, str)))
)
def test_any_curve(content):
    with suppress(UnusableSheet, BadInput):
        curve = read_curve(content, score_of=lambda each: each.shear_kn.max())
        assert np.isfinite([curve.roof_m, curve.shear_kn]).all()
        assert (np.diff(curve.roof_m) > 0).all()


@given(near(TWO_COLUMNS.encode(), at2(pulse(points=20)), ESM.encode(), b"3 0.02\n0.1\n-0.1\n0\n"))
def test_any_record(content):
    with suppress(UnusableSheet, BadInput):
        record = read_record(content, "a")
        assert np.isfinite(record.accelerations_g).all()
        assert 0 < record.step_s < math.inf


@given(
    near(SPECTRUM, INVENTORY, RUNS),
    st.sampled_from([read_spectrum, read_inventory, read_ida_results]),
)
def test_any_spectrum_inventory_or_results(content, read):
    with suppress(UnusableSheet, BadInput):
        assert read(content) is not None


@given(
    near(*hazard.READ, *(content for content, _ in hazard.REFUSED))
    | st.sampled_from([hazard.geotiff(), hazard.fault("10c")]).flatmap(overwritten)
)
def test_any_hazard_map(content):
    with suppress(UnusableSheet, BadInput):
        found = hazard.read(content).map
        assert np.isfinite(found.extent).all()
        for said in filter(None, found.at([84.9, 85.2], [27.9, 28])):
            assert said.zone or 0 < said.pga_g <= 3


@given(near(GRID, zipped(GRID)))
def test_any_shakemap(content):
    with suppress(UnusableSheet):
        (pga_g,) = read_shakemap(content).pga_at(np.array([80.25]), np.array([7.33]))
        assert math.isnan(pga_g) or 0 <= pga_g <= 3.000001
