"""The methods that answer at once and store nothing."""

from collections.abc import Sequence
from typing import Any

from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiExample, extend_schema
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from api.authentication import caller
from api.fields import validated
from api.methods import replies
from api.methods.serializing import Finite, MethodView, Strict, serializer_of
from api.scores import P154ResultSerializer
from fragility.messages import Message
from fragility.quantities import BadInput
from fragility.scoring import p154
from fragility.scoring.ems98 import Assessment, almaty_categories
from fragility.scoring.explanations import Referral
from screening.core.translation import say
from screening.desk.lookups import survey_or_404
from screening.kit.downloads import PDF_TYPE, download
from screening.methods import ems98, ida, loss, us319
from screening.methods.earthquakes import SiteSpectrumForm
from screening.methods.inputs import SheetForm, Values, content_of
from screening.methods.subjects import ClassForm, CurveForm
from screening.methods.us319_document import sheet_document
from screening.sheets.inventory import read_inventory
from screening.surveys.models import Policy, Survey


def example(**value: Any) -> list[OpenApiExample]:
    return [OpenApiExample("Example", value, request_only=True)]


def building_field() -> serializers.UUIDField:
    words = "A stored building, whose own curve is used"
    return serializers.UUIDField(default=None, allow_null=True, help_text=words)


def named_survey(request: Request, values: Values) -> Survey | None:
    if values["building"] and (values["building_type"] or values["storeys"]):
        raise BadInput(Message("Give either a building, or a type and a number of storeys."))
    return survey_or_404(caller(request), values["building"]) if values["building"] else None


def check_spectrum(values: Values) -> None:
    """A figure that the chosen spectrum would ignore is a mistake."""
    takes = {"pga_g": ("is1893", "ec8"), "sds_g": ("tbec",), "sd1_g": ("tbec",)}
    for name, kinds in takes.items():
        if values[name] is not None and values["spectrum"] not in kinds:
            raise serializers.ValidationError({name: f"Only for {' and '.join(kinds)}."})


class P154Serializer(Strict):
    """Give `region`, or both `ss_g` and `s1_g`."""

    building_type = serializers.ChoiceField(list(p154.BuildingType), allow_null=True)
    storeys = serializers.IntegerField(min_value=1, max_value=p154.MOST_STOREYS)
    region = serializers.ChoiceField(list(p154.Region), default=None, allow_null=True)
    ss_g = Finite(min_value=0, max_value=10, default=None, allow_null=True)
    s1_g = Finite(min_value=0, max_value=10, default=None, allow_null=True)
    soil = serializers.ChoiceField(list(p154.Soil), default=None, allow_null=True)
    severe_vertical = serializers.BooleanField(default=False)
    moderate_vertical = serializers.BooleanField(default=False)
    plan_irregularity = serializers.BooleanField(default=False)
    pre_code = serializers.BooleanField(default=False)
    post_benchmark = serializers.BooleanField(default=False)
    referrals = serializers.ListField(
        child=serializers.ChoiceField(list(Referral)), default=list, max_length=len(Referral)
    )


class P154(MethodView):
    @extend_schema(
        request=P154Serializer,
        responses=P154ResultSerializer,
        examples=example(building_type="URM", storeys=1, region="moderate"),
    )
    def post(self, request: Request) -> Response:
        """FEMA P-154 Level 1, with this site's cut-off."""
        values = dict(validated(P154Serializer, request.data))
        region, ss_g, s1_g, referrals = map(values.pop, ("region", "ss_g", "s1_g", "referrals"))
        if [ss_g, s1_g].count(None) != (2 if region else 0):
            raise BadInput(Message("Give either a region, or both Ss and S1."))
        result = p154.score_building(
            p154.Building(**values),
            region or p154.region_for(ss_g, s1_g),
            referrals=referrals,
            cut_off_tenths=Policy.current().cut_off_tenths,
        )
        return Response(result.as_dict(say))


def _ems98_reply(assessment: Assessment, notices: Sequence[str] = ()) -> Response:
    return Response(assessment.as_dict(say) | {"notices": [say(each) for each in notices]})


class Ems98(MethodView):
    asked = serializer_of("Ems98", (ems98.VulnerabilityForm, ems98.ShakingForm))

    @extend_schema(
        request=asked,
        responses={200: replies.EMS98},
        examples=example(vulnerability_class="B++", **ems98.ALMATY),
    )
    def post(self, request: Request) -> Response:
        """One building. With a `structure`, its worst and best class follow, with a count of 0."""
        return _ems98_reply(ems98.assess_building(validated(self.asked, request.data)))


class Ems98Inventory(MethodView):
    parser_classes = [MultiPartParser]
    asked = serializer_of("Ems98Inventory", (SheetForm, ems98.ShakingForm))

    @extend_schema(request=asked, responses={200: replies.EMS98})
    def post(self, request: Request) -> Response:
        """A sheet of up to 2,000 categories and 8 MB, with `category`, `count` and `class`."""
        values = validated(self.asked, request.data)
        read = read_inventory(content_of(values["sheet"]))
        return _ems98_reply(ems98.assess_inventory(read.categories, values), read.notices)


class Ems98Almaty(MethodView):
    @extend_schema(responses={200: replies.EMS98})
    def get(self, request: Request) -> Response:
        """The Almaty study's categories, one building of each, at its two earthquakes."""
        return _ems98_reply(ems98.assess_inventory(almaty_categories(), ems98.ALMATY))


class Loss(MethodView):
    asked = serializer_of(
        "Loss",
        (ClassForm, CurveForm, SiteSpectrumForm, loss.ExposureForm, loss.RecoveryForm),
        building=building_field(),
    )

    @extend_schema(
        request=asked,
        responses={200: replies.LOSS},
        examples=example(building_type="URM", storeys=1, spectrum="is1893", pga_g=0.1),
    )
    def post(self, request: Request) -> Response:
        """Loss and resilience of a stored building, a Hazus class or a bilinear curve."""
        values = validated(self.asked, request.data)
        check_spectrum(values)
        survey = named_survey(request, values)
        if survey and "occupants" not in request.data:
            values["occupants"] = survey.building.pupils
        return Response(loss.estimate_loss(values, survey))


class Resilience(MethodView):
    asked = serializer_of("Resilience", (loss.ThresholdsForm, loss.BetasForm, loss.RecoveryForm))

    @extend_schema(
        request=asked, responses={200: replies.RESILIENCE}, examples=example(**loss.MILAS)
    )
    def post(self, request: Request) -> Response:
        """The three threshold models and recovery curves. The example is the Milas school."""
        return Response(loss.estimate_resilience(validated(self.asked, request.data)))


class IdaFit(MethodView):
    parser_classes = [MultiPartParser]
    asked = serializer_of("IdaFit", (SheetForm, ida.MeasureForm, ida.LevelsForm))

    @extend_schema(request=asked, responses={200: replies.IDA_FIT})
    def post(self, request: Request) -> Response:
        """Fit another program's runs: up to 8 MB, with `record`, `sa_g`, and `drift` or `rotation`."""
        values = validated(self.asked, request.data)
        return Response(ida.fit_sheet(content_of(values["sheet"]), values))


def _us319_rows(name: str) -> serializers.ListField:
    kind, most = us319.TABLES[name]
    row = serializer_of(f"Us319{name.title()}", [kind])
    return serializers.ListField(child=row(), max_length=most, default=list, help_text=kind.title)


_US319 = serializer_of("Us319", us319.GROUPS, **{name: _us319_rows(name) for name in us319.TABLES})
_US319_EXAMPLE = example(**us319.EXAMPLE, storeys=us319.EXAMPLE_STOREYS)


class Us319(MethodView):
    @extend_schema(request=_US319, responses={200: replies.US319}, examples=_US319_EXAMPLE)
    def post(self, request: Request) -> Response:
        """The US 319:2003 calculation sheet for one direction of loading."""
        return Response(us319.calculate(validated(_US319, request.data)).as_dict(say))


class Us319Pdf(MethodView):
    @extend_schema(
        request=_US319, responses={(200, PDF_TYPE): OpenApiTypes.BINARY}, examples=_US319_EXAMPLE
    )
    def post(self, request: Request) -> HttpResponse:
        """The same sheet as a PDF."""
        values = validated(_US319, request.data)
        pdf = sheet_document(values, us319.calculate(values)).pdf()
        return download(pdf, PDF_TYPE, f"us319-{values['name'] or ''}", "pdf")
