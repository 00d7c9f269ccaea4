"""The files of the app, and the sentences in them."""

import hashlib
import json
import re
from functools import cache
from pathlib import Path

from django.conf import settings
from django.contrib.staticfiles import finders
from django.templatetags.static import static

from screening.field.questions import question_pictures

_SHARED = ("css/base.css", "js/dom.js", "img/icons.svg", "img/logo.svg")
_LEAFLET = ("leaflet/leaflet.js", "leaflet/leaflet.css")
# A school's name may be in any of these scripts, and first be shown with no network.
_FONTS = tuple(
    f"fonts/NotoSans{each}_400Regular.ttf" for each in ("Sinhala", "Tamil", "Devanagari")
)
_SENTENCE = re.compile(r'\bt\(\s*("(?:[^"\\]|\\.)*")')


@cache
def app_files() -> dict[str, Path]:
    """By URL."""
    root = settings.ASSETS / "static"
    own = (path for path in (root / "field").rglob("*.*") if path.suffix != ".ts")
    paths = [*sorted(own), *(root / name for name in (*_SHARED, *question_pictures()))]
    return {static(path.relative_to(root).as_posix()): path for path in paths}


@cache
def kept_files() -> dict[str, Path]:
    """All that a tablet keeps: the app, and what it loads only on need."""
    others = (*_LEAFLET, *_FONTS)
    return app_files() | {static(name): Path(str(finders.find(name))) for name in others}


@cache
def app_version() -> str:
    """Changes with any file, which makes tablets fetch the new app as a whole."""
    templates = sorted((settings.ASSETS / "templates/field").iterdir())
    content = b"".join(path.read_bytes() for path in (*kept_files().values(), *templates))
    return hashlib.sha256(content).hexdigest()[:16]


@cache
def sentences() -> frozenset[str]:
    scripts = (
        path.read_text(encoding="utf-8") for path in app_files().values() if path.suffix == ".js"
    )
    return frozenset(
        json.loads(literal) for script in scripts for literal in _SENTENCE.findall(script)
    )
