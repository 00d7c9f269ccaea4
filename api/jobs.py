"""Polling, cancelling and retrying jobs."""

from typing import Any
from uuid import UUID

from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.reverse import reverse
from rest_framework.views import APIView

from api.authentication import caller
from api.fields import Sentence
from screening.core.translation import say
from screening.jobs import queueing
from screening.jobs.models import Job, State


class JobSerializer(serializers.Serializer[Job]):
    id = serializers.UUIDField()
    url = serializers.SerializerMethodField(help_text="Poll this until `state` is final")
    kind = serializers.CharField()
    state = serializers.ChoiceField(list(State))
    building = serializers.UUIDField(source="building_id", allow_null=True)
    progress = serializers.ListField(
        child=serializers.IntegerField(), help_text="Steps done, and steps in all"
    )
    waiting_for = serializers.SerializerMethodField(help_text="Why it is not running yet")
    error = Sentence(allow_null=True)
    created_at = serializers.DateTimeField()
    finished_at = serializers.DateTimeField(allow_null=True)

    route = "api-job"

    def get_waiting_for(self, job: Job) -> str | None:
        return say(queueing.waiting_for(job)) or None

    def get_url(self, job: Job) -> str:
        return reverse(self.route, [job.pk], request=self.context["request"])


def accepted(request: Request, job: Job, shape: type[JobSerializer] = JobSerializer) -> Response:
    """The answer to a request that queued a job: 202, and a URL to poll."""
    body = shape(job, context={"request": request}).data
    return Response(body, 202, headers={"Location": body["url"]})


def job_or_404(request: Request, id: UUID, **matching: Any) -> Job:
    return generics.get_object_or_404(Job.objects.visible_to(caller(request)), pk=id, **matching)


class JobDetail(APIView):
    @extend_schema(responses=JobSerializer)
    def get(self, request: Request, id: UUID) -> Response:
        return Response(JobSerializer(job_or_404(request, id), context={"request": request}).data)


class CancelJob(APIView):
    @extend_schema(request=None, responses={202: JobSerializer})
    def post(self, request: Request, id: UUID) -> Response:
        queueing.cancel(job_or_404(request, id), by=caller(request))
        return accepted(request, job_or_404(request, id))


class RetryJob(APIView):
    @extend_schema(request=None, responses={202: JobSerializer})
    def post(self, request: Request, id: UUID) -> Response:
        queueing.retry(job_or_404(request, id), by=caller(request))
        return accepted(request, job_or_404(request, id))
