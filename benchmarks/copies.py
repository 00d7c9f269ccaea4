"""Multiplies a stored country inside PostgreSQL, which is far quicker than importing a larger one."""

from django.db import connection, models, transaction

from screening.register.models import Building, District, School
from screening.register.tallies import recount
from screening.surveys.models import Revision, Score, Survey

_MADE_DISTINCT = {"name", "name_key", "code", "code_key", "school_name", "building_code"}


def _copied(field: "models.Field[object, object]") -> str:
    column = connection.ops.quote_name(str(field.column))
    if field.db_type(connection) == "uuid":
        return f"md5({column}::text || copy)::uuid"
    return f"{column} || ' ' || copy" if field.name in _MADE_DISTINCT else column


def multiply(times: int) -> None:
    with transaction.atomic(), connection.cursor() as cursor:
        for model in (School, Building, Survey, Revision, Score):
            fields = [each for each in model._meta.concrete_fields if not each.auto_created]
            columns = ", ".join(connection.ops.quote_name(str(each.column)) for each in fields)
            table = model._meta.db_table
            cursor.execute(
                f"INSERT INTO {table} ({columns}) SELECT {', '.join(map(_copied, fields))} "
                f"FROM {table}, generate_series(2, {times}) AS copy"
            )
        cursor.execute("ANALYZE")
        recount(list(District.objects.values_list("pk", flat=True)))
    connection.cursor().execute("VACUUM ANALYZE")
