import gettext
import json
import re
import zipfile

import pypdfium2
import pytest
from babel.messages import pofile
from django.utils import translation

from fragility.messages import Message, pack, unpack
from fragility.scoring.explanations import Explanation
from screening.core.translation import say
from scripts.translations import LANGUAGES, collect, po_path
from tests.support.data import ROOT, signed_in

SCRIPT = {"si": "[\u0d80-\u0dff]", "ta": "[\u0b80-\u0bff]"}


def placeholders(text):
    return sorted(re.findall(r"%\(\w+\)s|%%|%", text))


def read_po(path):
    with path.open("rb") as file:
        return pofile.read_po(file)


def test_every_sentence_is_translated_and_compiled(tmp_path):
    """If this fails, run scripts/translations.py and fill in what it leaves empty."""
    collect(tmp_path / "today.pot")
    wanted = [each for each in read_po(tmp_path / "today.pot") if each.id]
    assert len(wanted) > 1400
    for language, other in (LANGUAGES, LANGUAGES[::-1]):
        with po_path(language).with_suffix(".mo").open("rb") as file:
            compiled = gettext.GNUTranslations(file)
        written = read_po(po_path(language))
        assert [each.id for each in wanted if each.id not in written] == []
        for entry in (written[each.id] for each in wanted):
            if entry.pluralizable:
                shown = [compiled.ngettext(*entry.id, count) for count in (1, 2)]
                forms = zip(entry.id, entry.string, shown, strict=True)
            else:
                forms = [(entry.id, entry.string, compiled.gettext(entry.id))]
            for english, text, shown in forms:
                assert shown == text, english
                assert placeholders(text) == placeholders(english), english
                assert not re.search(SCRIPT[other], text), english
                # Templates trust a translation, so it may hold no markup that the English lacks.
                assert set(text) & set('<>"&') <= set(english), english


def test_a_stored_explanation_takes_its_new_words(monkeypatch):
    stored = json.dumps(pack(Message(Explanation.WALLS_DIFFER_IN_PLAN, floors="upstairs")))
    assert "differ" not in stored.replace("walls_differ_in_plan", "")
    monkeypatch.setattr(
        Explanation.WALLS_DIFFER_IN_PLAN, "label", "The two sides differ %(floors)s"
    )
    assert unpack(json.loads(stored)) == "The two sides differ upstairs"
    assert json.dumps(pack(unpack(json.loads(stored)))) == stored


def stored_sentences(value):
    match value:
        case [str(english), dict(values)] if " " in english:
            yield english
            yield from stored_sentences(values)
        case list() | dict():
            for each in value.values() if isinstance(value, dict) else value:
                yield from stored_sentences(each)


@pytest.mark.parametrize("language", LANGUAGES)
def test_what_the_first_release_stored_in_english_stays_translated(language):
    with zipfile.ZipFile(ROOT / "tests/data/release-0.1/backup.zip") as backup:
        tables = [name for name in backup.namelist() if name.endswith(".jsonl")]
        rows = [json.loads(line) for name in tables for line in backup.read(name).splitlines()]
    found = set(stored_sentences(rows))
    assert len(found) > 30
    with translation.override(language):
        for english in found:
            has_words = re.search("[a-z]{3}", re.sub(r"%\(\w+\)s", "", english))
            assert not has_words or re.search(SCRIPT[language], say([english, {}])), english


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_score_stored_earlier_is_explained_in_the_readers_language(sample, admin, language):
    client, url = signed_in(admin), sample["AM/01/01/S02"].get_absolute_url()
    client.post("/language/", {"language": language})
    words = re.sub(r"<[^>]*>", " ", client.get(url).text)
    assert re.search(SCRIPT[language], words)
    assert not re.search(r"\b(the|score|floor|wall|Ampara|safe)\b", words, re.IGNORECASE)
    report = (
        pypdfium2.PdfDocument(client.get(url + "report.pdf").content)[0]
        .get_textpage()
        .get_text_range()
    )
    assert re.search(SCRIPT[language], report)
    assert "ground floor" not in report
