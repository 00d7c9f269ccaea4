import io

import pytest
import xlsxwriter

from screening.sheets.engineering.curves import read_curve
from screening.sheets.engineering.quantity_columns import ColumnsNeeded, UnitsNeeded
from screening.sheets.engineering.spectrum_table import read_spectrum
from screening.values.errors import UnusableSheet

ROOF_MM = [0, 5.5, 11, 16.5, 22, 27.5, 33, 38.5, 44]
SHEAR_KN = [0, 410.25, 790.5, 1100, 1300.5, 1410, 1450, 1440, 1400.5]
POINTS = list(zip(ROOF_MM, SHEAR_KN, strict=True))
HEADER = "roof_mm,base_shear_kn\n"


def rows(pattern="{0},{1}", length=1, force=1, shift=0, points=POINTS):
    lines = (pattern.format(d * length + shift, v * force, n) for n, (d, v) in enumerate(points))
    return "\n".join(lines) + "\n"


def assert_is_the_curve(curve):
    assert 1000 * curve.roof_m == pytest.approx(ROOF_MM)
    assert curve.shear_kn == pytest.approx(SHEAR_KN)


FILES = {
    "plain": HEADER + rows(),
    "metres and newtons": "Disp (m),Force (N)\n" + rows(length=1e-3, force=1e3),
    "inches and kips": "Disp [in],V [kips]\n" + rows(length=1 / 25.4, force=1 / 4.4482216),
    "in as a word": "Displacement in cm,Shear in tonf\n" + rows(length=0.1, force=1 / 9.81),
    "decimal commas": "Disp (mm);Shear (kN)\n" + rows("{0};{1}").replace(".", ","),
    "thousands": HEADER + rows('{0},"{1:,.2f}"'),
    "spaces": "# Roof displacement (mm) Base shear (kN)\n" + rows("  {0:.4e}   {1:.6e}"),
    "swapped with titles": "Base shear (kN),Roof (mm)\n" + rows("{1},{0}"),
    "row of units": "TABLE: Pushover\nCase\tStep\tDisplacement\tBaseForce\tAtoB\n"
    + "Text\tUnitless\tmm\tKN\tUnitless\n"
    + rows("Push X\t{2}\t{0}\t{1}\t24"),
    "kilonewtons in two words": "Disp (mm),Base Shear (K N)\n" + rows(),
    "negative": HEADER + rows(length=-1, force=-1),
    "reactions": HEADER + rows(force=-1),
    "no origin": HEADER + rows(points=POINTS[1:]),
    "gravity steps": HEADER + "0,0\n-0.1,0\n-0.2,0\n" + rows(shift=-0.3),
    "gravity load factors": HEADER + "0,0.1\n0,5\n0,10\n" + rows(points=POINTS[1:]),
    "repeated last row": HEADER + rows() + "44,1400.5\n",
    "last row not a number": HEADER + rows() + "nan,-nan(ind)\n",
    "last row far away": HEADER + rows() + "9000,1390\n",
    "last row too strong": HEADER + rows() + "49.5,8e7\n",
    "last row reversed": HEADER + rows() + "49.5,-3000\n",
    "last row hugely reversed": HEADER + rows() + "-5e9,-3e12\n",
    "last row back at zero": HEADER + rows() + "0,0\n",
    "along rows": f"Disp (mm),{str(ROOF_MM)[1:-1]}\nShear (kN),{str(SHEAR_KN)[1:-1]}\n",
    "along rows with steps and units": "Title\nStep;;0;1;2;3;4;5;6;7;8\n"
    + f"Disp;mm;{';'.join(map(str, ROOF_MM))}\nShear;kN;{';'.join(map(str, SHEAR_KN))}\n",
    "fixed width": "  Step  Displacement   BaseForce\n                 mm          KN\n"
    + rows("{2:6}{0:14.3f}{1:12.3f}"),
    "fixed width, ruled": "Load case   Step   Roof disp   Base shear\n"
    + "                         (mm)         (kN)\n---------   ----   ---------   ----------\n"
    + rows("Push X    {2:6}{0:12.3f}{1:13.3f}"),
    "columns that touch": "Disp(mm) Shear(kN)\n" + rows("{0:11.4e}{1:12.5e}", length=-1, force=-1),
    "header on each page": HEADER + rows(points=POINTS[:4]) + HEADER + rows(points=POINTS[4:]),
    "masses above": "Masses,39,39,39\n" + HEADER + rows(),
    "a moment beside it": "Disp (mm),Moment (kN-m),V (kN)\n" + rows("{0},{2},{1}"),
    "a drift beside it": "Roof drift (%),Roof (mm),Shear (kN)\n" + rows("{2}.5,{0},{1}"),
    "last row cut short": HEADER + rows() + "49",
}


@pytest.mark.parametrize("name", FILES)
def test_curve_is_read_as_programs_write_it(name):
    assert_is_the_curve(read_curve(FILES[name].encode()))


def test_utf16_and_xlsx_are_read():
    assert_is_the_curve(read_curve(FILES["decimal commas"].encode("utf-16")))
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate([("Roof (mm)", "Shear (kN)"), *POINTS]):
            sheet.write_row(number + 2, 1, row)
    assert_is_the_curve(read_curve(content.getvalue()))


def test_left_out_rows_are_named():
    assert "row 11" in read_curve(FILES["last row far away"].encode()).notes[0]
    assert read_curve(FILES["plain"].encode()).notes == ()


@pytest.mark.parametrize(
    ("text", "asked"),
    [
        (rows(), {"displacement_unit", "force_unit"}),
        (rows("{2} {0} {1}"), {"displacement_unit", "force_unit"}),
        ("Disp (mm),Shear\n" + rows(), {"force_unit"}),
        ("Displacement at CM,Base shear N-S\n" + rows(), {"displacement_unit", "force_unit"}),
        ("Disp of node M,Shear in frame N\n" + rows(), {"displacement_unit", "force_unit"}),
        ("Disp (mm),Shear (x1000 N)\n" + rows(), {"force_unit"}),
    ],
)
def test_unknown_units_are_asked_for(text, asked):
    with pytest.raises(UnitsNeeded) as question:
        read_curve(text.encode())
    assert set(question.value.choices) == asked
    assert_is_the_curve(read_curve(text.encode(), displacement_unit="mm", force_unit="kn"))


@pytest.mark.parametrize(
    "title",
    ["shear (kN x 0.1)", "shear (0.1 kN)", "shear (kN/2)", "shear/100 (kN)", "shear (tens of kN)"],
)
def test_a_scaled_unit_is_never_read_as_the_plain_one(title):
    content = f"Disp (mm),{title}\n{rows()}".encode()
    with pytest.raises(UnitsNeeded):
        read_curve(content)
    with pytest.raises(UnusableSheet, match="not kN"):
        read_curve(content, force_unit="kN")


@pytest.mark.parametrize("titles", [("disp 2", "shear 2"), ("d2", "v2")])
def test_a_second_curve_with_no_units_is_named(titles):
    content = f"Disp (mm),Shear X 1 (kN),{','.join(titles)}\n{rows('{0},{1},{0},{1}')}"
    notes = read_curve(content.encode()).notes
    assert notes == tuple(f'Column "{title}" was not used.' for title in titles)


def test_unclear_columns_are_asked_for():
    content, units = rows("{1},7,{0}").encode(), {"displacement_unit": "mm", "force_unit": "kN"}
    with pytest.raises(ColumnsNeeded):
        read_curve(content, **units)
    assert_is_the_curve(read_curve(content, columns=(3, 1), **units))


def test_corner_points_and_a_sudden_drop_are_kept():
    curve = read_curve(f"{HEADER}0,0\n10,300\n20,330\n200,340\n200,100\n250,100".encode())
    assert curve.shear_kn.tolist() == [0, 300, 330, 340, 100, 100]
    assert curve.roof_m == pytest.approx([0, 0.01, 0.02, 0.2, 0.2, 0.25])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "two columns"),
        (HEADER, "two columns"),
        (HEADER + rows().replace("790.5", "79O.5"), "Row 4"),
        (HEADER + rows().replace("790.5", "nan"), "Row 4"),
        (HEADER + rows().replace("790.5", "790,5"), "Row 4"),
        (HEADER + rows().replace("22,1300.5", "failed,failed"), "Row 6"),
        (FILES["along rows"].replace("(mm),0,", "(mm),,"), "Row 2"),
        ("<html><table>", "XLSX, XLS and ODS are read"),
        (HEADER + rows() + rows(), "holds 2 curves"),
        (HEADER + rows(force=0), "no push"),
        (HEADER + rows("{1},{0}", points=POINTS[:7]), "swapped"),
        ("roof_mm;shear_kn\n0;0\n10;1,200\n20;1,500\n", "decimals or thousands"),
    ],
)
def test_unusable_curve_names_its_cause(text, cause):
    with pytest.raises(UnusableSheet, match=cause):
        read_curve(text.encode())


@pytest.mark.parametrize(
    "titles",
    [
        "Displacement (mm),Base moment (kN-m)",
        "Displacement (mm),M (kNm)",
        "Displacement (mm),Reaction [kip*ft]",
        "Displacement (mm),Stiffness (kN/m)",
        "Displacement (mm),V/W",
        "Roof drift (%),Base shear (kN)",
        "Rotation (rad),Base shear (kN)",
        "Sd (mm),Sa (g)",
    ],
)
def test_another_quantity_is_refused_even_with_units_given(titles):
    with pytest.raises(UnusableSheet, match="does not hold"):
        read_curve(f"{titles}\n{rows()}".encode(), displacement_unit="mm", force_unit="kN")


def workbook(**sheets):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        for name, text in sheets.items():
            sheet = book.add_worksheet(name)
            for number, line in enumerate(text.splitlines()):
                sheet.write_row(number, 0, line.split(","))
    return content.getvalue()


CASES = "Case,Step,Disp (mm),Shear (kN)\n"
STRONG, WEAK = rows("X,{2},{0},{1}", force=2), rows("Y,{2},{0},{1}")
SEVERAL = {
    "named": CASES + STRONG + WEAK,
    "the worse first": CASES + WEAK + STRONG,
    "after gravity": CASES + "Dead,0,0,0\nDead,1,0.01,0\n" + STRONG + WEAK,
    "sorted by step": CASES
    + "".join(map(str.__add__, STRONG.splitlines(True), WEAK.splitlines(True))),
    "unnamed": HEADER + rows(force=2) + rows(),
    "the other way, with no origin": HEADER
    + rows(force=2)
    + rows(length=-1, force=-1, points=POINTS[1:]),
    "under headings": "Push X\n" + HEADER + rows(force=2) + "\nLoad case,2\n" + rows(),
    "in other units": HEADER
    + rows(force=2)
    + "Disp (m),Shear (N)\n"
    + rows(length=1e-3, force=1e3),
    "worksheets": workbook(X=HEADER + rows(force=2), Masses="1,39\n2,39", Y=HEADER + rows()),
}


@pytest.mark.parametrize("name", SEVERAL)
def test_the_worst_of_several_curves_is_used_and_named(name):
    content = SEVERAL[name] if name == "worksheets" else SEVERAL[name].encode()
    curve = read_curve(content, score_of=lambda each: each.shear_kn.max())
    assert_is_the_curve(curve)
    assert any("The worst was used" in note for note in curve.notes)


def test_curves_side_by_side_are_asked_about():
    with pytest.raises(ColumnsNeeded):
        read_curve(("Disp (mm),Shear X (kN),Shear Y (kN)\n" + rows("{0},{1},{1}")).encode())


def test_stated_unit_cannot_contradict_the_file():
    with pytest.raises(UnusableSheet, match="says mm, not m"):
        read_curve(FILES["plain"].encode(), displacement_unit="m")


@pytest.mark.parametrize(
    "text",
    [
        "period_s,sa_g\n0,0.2\n0.5,0.5\n2,0.1",
        "T (s);Se (m/s²)\n2;0,981\n0,5;4,905\n0;1,962",
        "Sa/g\tPeriod\n0.2\t0\n0.5\t0.5\n0.1\t2",
        "Period,Sd (mm),PSA (gal)\n0,0,196.2\n0.5,31,490.5\n2,99,98.1",
    ],
)
def test_spectrum_is_read_in_any_usual_form(text):
    spectrum = read_spectrum(text.encode())
    assert spectrum.periods_s == (0, 0.5, 2)
    assert spectrum.accelerations_g == pytest.approx([0.2, 0.5, 0.1])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("0,0.2\n1,0.1", "unit of acceleration"),
        ("Frequency (Hz),Sa (g)\n1,0.2\n10,0.5", "frequencies"),
        ("Time (s),Acceleration (g)\n0,0.2\n1,0.5", "does not hold period"),
        ("T,Sa (g)\n0,0.2\n1,0.5\nT,Sa (gal)\n0,20\n1,50", "several tables"),
        ("T,Sa (g)\n0,0.2\n0,0.5", "must rise"),
        ("T,Sa (g)\n0,0.2\n1,-0.5", r"Sa \(g\)"),
    ],
)
def test_unusable_spectrum_names_its_cause(text, cause):
    with pytest.raises(UnusableSheet, match=cause):
        read_spectrum(text.encode())
