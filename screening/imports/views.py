"""Upload a sheet, preview it, match its columns, and store it."""

from collections.abc import Iterator
from itertools import zip_longest
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.core.files.storage import default_storage
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from fragility.scoring.walls import Wall
from screening.accounts.access import SignedInRequest, require
from screening.core.translation import say
from screening.desk.facts import Fact, facts_of
from screening.imports.kinds import KINDS, MOST_UPLOAD_BYTES, SheetKind, why_too_large
from screening.imports.models import Upload
from screening.imports.report import SHOWN_ROWS, Imported, ImportReport
from screening.imports.unfinished import unfinished_imports
from screening.kit.downloads import sheet_download
from screening.questions.columns import COLUMNS, NOT_UNDERSTOOD
from screening.sheets.handouts import guide_rows, rows_to_mend, template_rows
from screening.sheets.headers.header import Header
from screening.sheets.headers.rules import untitled
from screening.sheets.reader import RefusedRow
from screening.sheets.table import SheetOptions, Table
from screening.surveys.models import Revision
from screening.values.errors import UnusableSheet
from screening.values.storeys import WALLS
from screening.values.text import tidy


def upload(request: SignedInRequest, kind: str) -> HttpResponse:
    sheet_kind, error = _kind(request, kind), None
    if request.method == "POST":
        file = request.FILES.get("sheet")
        if file is None:
            error = _("Choose a file.")
        elif not (error := why_too_large(file, file.size or 0)):
            kept = Upload(owner=request.user, kind=kind, name=tidy(file.name or "")[-200:])
            if (file.size or 0) > MOST_UPLOAD_BYTES:
                default_storage.save(kept.path, file)
            else:
                kept.content = file.read()
            kept.save()
            return redirect("upload-preview", kept.pk)
    context = {
        "kind": sheet_kind,
        "error": error,
        "guide": guide_rows(sheet_kind.rules)[1:],
        "unfinished": unfinished_imports(request.user),
    }
    return render(request, "imports/upload.html", context)


def template(request: SignedInRequest, kind: str) -> HttpResponse:
    rules = _kind(request, kind).rules
    guide = [[say(cell) for cell in row] for row in guide_rows(rules)]
    worksheets = {kind.title(): template_rows(rules), "Guide": guide}
    return sheet_download(f"{kind}-template", request.GET.get("type"), worksheets)


def preview(request: SignedInRequest, pk: UUID) -> HttpResponse:
    kept = get_object_or_404(Upload, pk=pk, owner=request.user)
    kind = _kind(request, kept.kind)
    storing = request.POST.get("action") == "store"
    if request.method == "POST" and not storing:
        same = [*kept.options.get("same", ()), *map(tidy, request.POST.getlist("same"))]
        is_answer = request.POST.get("action") == "same"
        kept.options |= {"same": same} if is_answer else _options_from(request, kept)
        kept.save(update_fields=["options"])
        return redirect("upload-preview", pk)
    context: dict[str, Any] = {"kind": kind, "upload": kept, "stored": storing}
    try:
        report = _run(request, kept, dry_run=not storing)
    except UnusableSheet as fault:
        context |= {"error": fault.message, "stored": False}
        header = _header_of(kept, kind)
    else:
        if storing and not report.refused:
            messages.success(request, _("Stored: %(counts)s.") % {"counts": say(report.summary)})
            if not kept.content:
                default_storage.delete(kept.path)
                kept.delete()
            return redirect(kind.list_page)
        header, warned = report.header, [row for row in report.rows if row.warnings]
        context |= {
            "report": report,
            "refused": [(row, _name_in(header, row)) for row in report.refused[:SHOWN_ROWS]],
            "slips": [(each.values["id"], each) for each in report.slips[:SHOWN_ROWS]],
            "warned": warned[:SHOWN_ROWS],
            "rows": report.changed_rows[:SHOWN_ROWS],
            "shown_rows": SHOWN_ROWS,
            "understood": list(_understood(report)),
        }
    if header:
        context |= {"matches": list(_matches(header)), "header": header}
    return render(request, "imports/preview.html", context)


def refused_rows(request: SignedInRequest, pk: UUID) -> HttpResponse:
    kept = get_object_or_404(Upload, pk=pk, owner=request.user)
    try:
        report = _run(request, kept, dry_run=True)
    except UnusableSheet:
        return redirect("upload-preview", pk)
    refused = [row._replace(message=say(row.message)) for row in report.refused]
    rows = rows_to_mend(report.header, refused)
    return sheet_download("rows-to-mend", request.GET.get("type"), {"To mend": rows})


def _kind(request: SignedInRequest, name: str) -> SheetKind:
    if name not in KINDS:
        raise Http404
    require(KINDS[name].allows(request.user))
    return KINDS[name]


def _run(request: SignedInRequest, kept: Upload, *, dry_run: bool) -> ImportReport:
    # The preview names every answer that gets better, so storing confirms them.
    options = SheetOptions(**kept.options, confirmed=True, reports_every_result=dry_run)
    with kept.open() as file:
        return KINDS[kept.kind].run(file, options, name=kept.name, by=request.user, dry_run=dry_run)


def _name_in(header: Header, row: RefusedRow) -> str:
    """Which building, school or person a row is about, as it was typed."""
    cells = dict(zip(header.names, map(tidy, row.cells), strict=False))
    return next(filter(None, map(cells.get, ("building_id", "school_name", "username"))), "")


def _understood(
    report: ImportReport,
) -> Iterator[tuple[Imported, dict[str, tuple[Wall, ...]], list[Fact]]]:
    for row in report.rows[:SHOWN_ROWS]:
        if row.content:
            record = row.content.record
            sides = {
                say(COLUMNS[side].label): walls
                for side in WALLS
                if (walls := getattr(record, side))
            }
            yield row, sides, facts_of(Revision(school=row.content.school), record)


def _matches(header: Header) -> Iterator[tuple[str, str | None]]:
    """Each title, and our name for it. The form's own columns are not a person's to match."""
    for place, (title, meaning) in enumerate(zip(header.titles, header.meanings, strict=True)):
        is_taken = place in (header.level_place, *header.photo_places, *header.form.servers_own)
        if not is_taken and (title or place in header.filled_places):
            # Shown as such, a doubted column can be changed to "Do not use".
            doubted = NOT_UNDERSTOOD if place in header.doubted_places else None
            yield title or untitled(place), meaning.name if meaning else doubted


def _header_of(kept: Upload, kind: SheetKind) -> Header | None:
    try:
        with kept.open() as file:
            return Table(file, kind.rules, SheetOptions(**kept.options)).header
    except UnusableSheet:
        return None


def _options_from(request: SignedInRequest, kept: Upload) -> dict[str, Any]:
    """A menu that was left as it was shown is no match of the person's."""
    menus = zip_longest(
        *(map(tidy, request.POST.getlist(key)) for key in ("title", "name", "shown"))
    )
    changed = {title: name or "" for title, name, shown in menus if title and name != shown}
    return {
        "encoding": tidy(request.POST.get("encoding", "")) or None,
        "worksheet": tidy(request.POST.get("worksheet", "")) or None,
        "matches": kept.options.get("matches", {}) | changed,
    }
