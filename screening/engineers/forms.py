from collections.abc import Iterator
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from fragility.assessment.answers import Answer
from fragility.scoring.walls import Opening, Thickness
from screening.accounts.models import User
from screening.core.translation import say
from screening.engineers.type_plans import MOST_NAME
from screening.programme.findings import MOST_SUMMARY
from screening.programme.plan_findings import MOST_PGA_G
from screening.questions.kinds import Shape
from screening.questions.question import Question, Section
from screening.questions.record import QUESTIONS
from screening.questions.type_plans import PLAN_QUESTIONS
from screening.surveys.models import Survey
from screening.values.errors import RowRefused


class PlanForm(forms.Form):
    """Its answers are cells of a sheet, and the sheet's reader checks them."""

    code = forms.CharField(
        label=_("Code"), max_length=32, help_text=_("Sheets and forms name the plan by this.")
    )
    name = forms.CharField(label=_("Name"), max_length=MOST_NAME)
    picture = forms.FileField(
        label=_("Picture"), required=False, help_text=_("Screeners pick the plan by it.")
    )

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields |= {name: _field_for(QUESTIONS[name]) for name in PLAN_QUESTIONS}

    def sections(self) -> Iterator[tuple[str, list[forms.BoundField]]]:
        for section in Section:
            if names := [each for each in PLAN_QUESTIONS if QUESTIONS[each].section is section]:
                yield say(section.label), [self[name] for name in names]

    @property
    def answers(self) -> dict[str, str]:
        return {name: cell for name in PLAN_QUESTIONS if (cell := self.cleaned_data[name])}

    def show(self, refusal: RowRefused) -> None:
        for column, message in refusal.problems:
            self.add_error(column if column in self.fields else None, say(message))


def _field_for(question: Question) -> forms.Field:
    label = say(question.label)
    if question.kind.shape is Shape.CHOICE:
        offered = [(str(each), say(each.label)) for each in question.kind.choices]
        return forms.ChoiceField(label=label, required=False, choices=[("", "–"), *offered])
    hint = _("For example, %(example)s") % {"example": question.example}
    return forms.CharField(label=label, required=False, max_length=200, help_text=hint)


def wall_codes() -> list[tuple[str, str]]:
    return [(each.value, say(each.label)) for each in (*Opening, *Thickness)]


class PlanFindingForm(forms.Form):
    answer = forms.TypedChoiceField(
        label=_("Your finding"), coerce=Answer, widget=forms.RadioSelect({"class": "ticks"})
    )
    sample = forms.ModelMultipleChoiceField(
        Survey.objects.none(),
        label=_("The evaluated buildings on which it rests"),
        required=False,
        widget=forms.CheckboxSelectMultiple({"class": "ticks"}),
    )
    up_to_pga_g = forms.FloatField(
        label=_("Safe up to this shaking (475-year PGA, in g)"),
        required=False,
        min_value=0.01,
        max_value=MOST_PGA_G,
    )
    summary = forms.CharField(
        label=_("What you found, and how"),
        max_length=MOST_SUMMARY,
        widget=forms.Textarea({"rows": 3}),
    )
    registration_no = forms.CharField(
        label=_("Your professional registration number"), max_length=60
    )
    declared = forms.BooleanField(label=_("I sign this finding for every building of the plan."))

    def offer(self, evaluated: list[Survey], *, is_signed_safe: bool) -> None:
        answers = [(Answer.NOT_SAFE.value, _("Not safe")), (Answer.SAFE.value, _("Safe"))]
        answers += [(Answer.NEEDS_ENGINEER.value, _("Take back the signature"))] * is_signed_safe
        fields: dict[str, Any] = self.fields
        fields["answer"].choices = answers
        fields["sample"].queryset = Survey.objects.filter(pk__in=[each.pk for each in evaluated])
        fields["sample"].widget.choices = [(each.pk, _with_its_finding(each)) for each in evaluated]


def _with_its_finding(survey: Survey) -> str:
    finding = survey.score.follow_up.finding
    found = _("Not safe") if finding and finding.is_adverse else _("Safe")
    return f"{survey.building.code}, {survey.building.school_name}: {found}"


class ErrandForm(forms.Form):
    engineer = forms.ModelChoiceField(
        User.objects.none(),
        label=_("Engineer"),
        to_field_name="public_id",
        required=False,
        empty_label=_("Nobody"),
    )
    due_on = forms.DateField(
        label=_("Deadline"), required=False, widget=forms.DateInput({"type": "date"}, "%Y-%m-%d")
    )
