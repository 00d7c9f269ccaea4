"""The form and its media in one ZIP, for one person's area."""

import io
import zipfile

from django.core.exceptions import PermissionDenied
from django.http import HttpResponse
from django.utils import timezone

from fragility.messages import Message
from screening.accounts.access import require
from screening.accounts.models import User
from screening.countries.folder import home_country
from screening.desk.totals import districts_for
from screening.kit.downloads import download
from screening.odk.fields import form_fields
from screening.odk.pictures import picture_files
from screening.odk.schools import SCHOOLS_FILE, schools_csv
from screening.odk.xlsform import workbook
from screening.register.models import School

ZIP_TYPE = "application/zip"


def xlsform_download(user: User) -> HttpResponse:
    require(user.can_survey)
    country, districts = home_country(), districts_for(user)
    if not districts:
        raise PermissionDenied(Message("You have no district yet. Ask an administrator for one."))
    form_id = f"quakescreen_{country.code.lower()}"
    form_settings = {
        "form_title": "QuakeScreen",
        "form_id": form_id,
        # A server takes a changed form only under a new version.
        "version": f"{timezone.now():%Y%m%d%H%M%S}",
        "instance_name": "concat(${building_id}, ' · ', ${school})",
        "style": "pages",
    }
    schools = School.objects.in_area_of(user).filter(merged_into=None)
    media = picture_files() | {SCHOOLS_FILE: schools_csv(schools)}
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(f"{form_id}.xlsx", workbook(list(form_fields(districts)), form_settings))
        for name, content in media.items():
            archive.writestr(f"media/{name}", content)
    return download(file.getvalue(), ZIP_TYPE, "survey-xlsform", "zip")
