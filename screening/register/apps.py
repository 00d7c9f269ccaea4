from django.apps import AppConfig
from django.db.backends.signals import connection_created
from django.db.models.signals import post_migrate, pre_migrate


class RegisterConfig(AppConfig):
    name = "screening.register"

    def ready(self) -> None:
        from screening.database import schema
        from screening.register.seed import add_known_districts

        connection_created.connect(schema.use_full_batches)
        pre_migrate.connect(schema.drop_guards, sender=self)
        post_migrate.connect(schema.install_guards, sender=self)
        post_migrate.connect(add_known_districts, sender=self)
        schema.schema_is_current.connect(add_known_districts)  # the folder may have grown
        post_migrate.connect(schema.announce_current_schema, sender=self)
