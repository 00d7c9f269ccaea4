"""Settings come from the environment; docs/operators.md lists them."""

import secrets
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import django_stubs_ext
import environ
from csp.constants import NONE, SELF
from xstatic.pkg import leaflet

from quakescreen import __version__
from quakescreen.home import prepare_home
from quakescreen.middleware import origin_of
from screening.accounts.options import Provider, two_step_roles
from screening.core.secret_files import kept_secret
from screening.countries import folder

django_stubs_ext.monkeypatch()
env = environ.Env()

DEMO = env.bool("QUAKESCREEN_DEMO", default=False)
DATA_HOME = prepare_home(demo=DEMO)
_package = Path(__file__).resolve().parent
# A wheel carries templates, static files and translations inside the package.
ASSETS = _package if (_package / "templates").is_dir() else _package.parent

SECRET_KEY = env.str("QUAKESCREEN_SECRET_KEY", default="") or kept_secret(
    DATA_HOME / "secret_key", lambda: secrets.token_urlsafe(50)
)
DEBUG = False
VERSION = __version__

# Where people reach the site

PUBLIC_URL = origin_of(env.str("QUAKESCREEN_URL", default=""))
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *env.list("QUAKESCREEN_HOSTS", default=[])]
if PUBLIC_URL:
    ALLOWED_HOSTS.append(urlsplit(PUBLIC_URL).hostname)
    CSRF_TRUSTED_ORIGINS = [PUBLIC_URL]
if PUBLIC_URL.startswith("https://"):
    SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = LANGUAGE_COOKIE_SECURE = True
    SECURE_SSL_REDIRECT = True
    SECURE_REDIRECT_EXEMPT = [r"^healthz$"]
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
# 0 leaves it to `serve`.
WEB_PROCESSES = env.int("QUAKESCREEN_WEB_PROCESSES", default=1 if DEMO else 0)

# Data. The demo never touches a real database, queue or photo store.

DATABASES: dict[str, dict[str, Any]]
if not DEMO and env.str("DATABASE_URL", default=""):
    DATABASES = {"default": env.db("DATABASE_URL")}
else:
    DATABASES = {
        "default": {
            "ENGINE": "django.db.backends.sqlite3",
            "NAME": DATA_HOME / "quakescreen.sqlite3",
        }
    }
DATABASES["default"].update(CONN_MAX_AGE=600, CONN_HEALTH_CHECKS=True)
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    DATABASES["default"]["OPTIONS"] = {
        # A page of 8 KB holds three assessments, and one of 4 KB only one. An old file keeps its own.
        # FULL: a survey that was acknowledged survives a power cut.
        "init_command": "PRAGMA page_size=8192; PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
        "transaction_mode": "IMMEDIATE",
        "timeout": 60,
    }
else:
    DATABASES["default"]["OPTIONS"] = {
        "connect_timeout": 5,
        # A host that vanishes in mid-query is given up within a minute, not after hours.
        "keepalives_idle": 15,
        "keepalives_interval": 5,
        "keepalives_count": 3,
        "tcp_user_timeout": 60_000,
        **DATABASES["default"].get("OPTIONS", {}),
    }
if (_engine := DATABASES["default"]["ENGINE"].rpartition(".")[2]) in ("sqlite3", "postgresql"):
    DATABASES["default"]["ENGINE"] = f"quakescreen.database.{_engine}"
LOCK_WAIT_SECONDS = env.float("QUAKESCREEN_LOCK_WAIT_SECONDS", default=5)
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

MEDIA_ROOT = DATA_HOME / "files"
STORAGES: dict[str, dict[str, Any]] = {
    "default": {"BACKEND": "screening.core.file_storage.DurableFileStorage"},
    "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
}
if not DEMO and (_bucket := env.str("QUAKESCREEN_S3_BUCKET", default="")):
    STORAGES["default"] = {
        "BACKEND": "screening.core.bucket_storage.BucketStorage",
        "OPTIONS": {"bucket_name": _bucket},
    }

# Jobs. The database is the truth about them; Redis only carries their IDs.

REDIS_URL = "" if DEMO else env.str("REDIS_URL", default="")
CALCULATE_UNASKED = env.bool("QUAKESCREEN_CALCULATE_UNASKED", default=True)
SECOND_SCREENING_PERCENT = env.float("QUAKESCREEN_SECOND_SCREENING_PERCENT", default=5)
JOB_LEASE_SECONDS = env.float("QUAKESCREEN_JOB_LEASE_SECONDS", default=60)
KEEP_JOBS_DAYS = env.int("QUAKESCREEN_KEEP_JOBS_DAYS", default=90)

# The application

INSTALLED_APPS = [
    "screening.register",
    "screening.accounts",
    "screening.surveys",
    "screening.jobs",
    "screening.desk",
    "screening.imports",
    "screening.field",
    "screening.analysis",
    "screening.methods",
    "screening.planning",
    "screening.programme",
    "screening.engineers",
    "screening.earthquakes",
    "screening.quality",
    "screening.operations",
    "quakescreen",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "axes",
    "django_otp",
    "django_otp.plugins.otp_static",
    "django_otp.plugins.otp_totp",
    "rest_framework",
    "django_filters",
    "drf_spectacular",
    "drf_spectacular_sidecar",
]
MIDDLEWARE = [
    "quakescreen.logs.request_log",
    "quakescreen.middleware.public_links",
    "django.middleware.security.SecurityMiddleware",
    "quakescreen.middleware.CompressText",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "csp.middleware.CSPMiddleware",
    "django.middleware.http.ConditionalGetMiddleware",
    "quakescreen.middleware.private_by_default",
    "quakescreen.database.lock_waits.brief_waits",
    "quakescreen.middleware.Sessions",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "axes.middleware.AxesMiddleware",
    "api.paging.warn_while_behind",
]
CACHES = {
    "default": {
        "BACKEND": "django.core.cache.backends.filebased.FileBasedCache",
        "LOCATION": DATA_HOME / "cache",
        "OPTIONS": {"MAX_ENTRIES": 5000},
    }
}
ROOT_URLCONF = "quakescreen.urls"
WSGI_APPLICATION = "quakescreen.wsgi.application"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSETS / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
            "builtins": [
                "django.templatetags.i18n",
                "django.templatetags.static",
                "screening.kit.tags",
            ],
        },
    }
]
STATIC_URL = "/static/"
STATICFILES_DIRS = [
    ASSETS / "static",
    ("leaflet", leaflet.BASE_DIR),
]
# Straight from the installed packages, so that no collectstatic step can be forgotten.
WHITENOISE_USE_FINDERS = True
WHITENOISE_MAX_AGE = 0

LANGUAGE_CODE = "en"
LANGUAGES = [(code, folder.LANGUAGES[code]) for code in folder.home_country().languages]
LOCALE_PATHS = [ASSETS / "locale"]
LANGUAGE_COOKIE_AGE = 365 * 24 * 3600
FORMAT_MODULE_PATH = "quakescreen.formats"
TIME_ZONE = folder.home_country().time_zone.key

MAP_TILES = env.str("QUAKESCREEN_MAP_TILES", default="")
MAP_CREDIT = env.str("QUAKESCREEN_MAP_CREDIT", default="")

# People

AUTH_USER_MODEL = "accounts.User"
AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "django.contrib.auth.backends.ModelBackend",
]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]
LOGIN_URL = "sign-in"
LOGOUT_REDIRECT_URL = "/sign-in/?signed-out"
LOGIN_REDIRECT_URL = "home"
SESSION_COOKIE_NAME = "quakescreen_demo" if DEMO else "quakescreen"
CSRF_FAILURE_VIEW = "quakescreen.views.stale_form"
AXES_FAILURE_LIMIT = 10
AXES_COOLOFF_TIME = 0.25  # hours
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_DISABLE_ACCESS_LOG = True
AXES_LOCKOUT_TEMPLATE = "accounts/locked_out.html"

TWO_STEP_ROLES = two_step_roles("" if DEMO else env.str("QUAKESCREEN_TWO_STEP", default=""))
OTP_TOTP_ISSUER = "QuakeScreen"
OIDC: Provider | None = None
if not DEMO and (_issuer := env.str("QUAKESCREEN_OIDC_ISSUER", default="")):
    OIDC = Provider(
        _issuer,
        env.str("QUAKESCREEN_OIDC_CLIENT_ID"),
        env.str("QUAKESCREEN_OIDC_CLIENT_SECRET"),
        env.str("QUAKESCREEN_OIDC_NAME", default="") or Provider.name,
        env.bool("QUAKESCREEN_OIDC_TRUST_EMAIL", default=False),
    )

SENDS_EMAIL = bool(env.str("QUAKESCREEN_EMAIL_URL", default=""))
if SENDS_EMAIL:
    vars().update(env.email("QUAKESCREEN_EMAIL_URL"))
EMAIL_TIMEOUT = 10  # seconds
DEFAULT_FROM_EMAIL = env.str("QUAKESCREEN_EMAIL_FROM", default="quakescreen@localhost")

_tiles = urlsplit(MAP_TILES.replace("{s}", "*"))
CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": [SELF],
        "img-src": [
            SELF,
            "blob:",
            "data:",
            *([f"{_tiles.scheme}://{_tiles.netloc}"] if _tiles.netloc else []),
        ],
        "object-src": [NONE],
        "base-uri": [NONE],
        "form-action": [SELF],
        "frame-ancestors": [NONE],
    }
}

# The API

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "api.authentication.TokenAuthentication",
        "api.authentication.TabletAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_PARSER_CLASSES": ["api.parsers.ShallowJSONParser"],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "api.parsers.AnswerInJSON",
    "DEFAULT_FILTER_BACKENDS": ["django_filters.rest_framework.DjangoFilterBackend"],
    "DEFAULT_PAGINATION_CLASS": "api.paging.CursorPaging",
    "DEFAULT_THROTTLE_CLASSES": ["api.throttling.SharedRateThrottle"],
    "DEFAULT_THROTTLE_RATES": {"user": env.str("QUAKESCREEN_API_RATE", default="3000/min")},
    "DEFAULT_SCHEMA_CLASS": "api.schema.SchemaWithErrors",
    "EXCEPTION_HANDLER": "api.errors.handle",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "QuakeScreen API" + " (demonstration data)" * DEMO,
    "DESCRIPTION": "Send `Authorization: Token …`. A screening result sets priorities, and is no certificate.",
    "VERSION": "1",
    "SCHEMA_PATH_PREFIX": "/api/v1/",
    "SERVE_INCLUDE_SCHEMA": False,
    "SERVE_AUTHENTICATION": [],
    "COMPONENT_SPLIT_REQUEST": True,
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    "SWAGGER_UI_SETTINGS": {"deepLinking": True, "validatorUrl": None},
    "POSTPROCESSING_HOOKS": [],
}
DATA_UPLOAD_MAX_NUMBER_FIELDS = 3000

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"json": {"()": "quakescreen.logs.JsonLines"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "json"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {
        "django": {"handlers": [], "level": "ERROR"},
        "waitress.queue": {"level": "ERROR"},
        **{
            name: {"level": env.str("QUAKESCREEN_LOG_LEVEL", default="WARNING").upper()}
            for name in ("quakescreen", "screening")
        },
    },
}
