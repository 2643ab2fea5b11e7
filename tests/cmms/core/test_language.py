import ast
import re
from decimal import Decimal
from pathlib import Path

import polib
import pytest
from django.conf import settings
from django.urls import reverse
from django.utils import translation

from cmms.core import display, mail, registry
from cmms.core.languages import in_every_language
from cmms.core.models import Notification, User
from cmms.core.services.users import choose_language
from equipment.models import Equipment
from inventory.models import Part
from reliability import engine
from reliability.advising import sentences
from reliability.models import Advice, Study
from reliability.reports.refusals import worded
from reliability.workbench.analyses import ANALYSES
from tests import paper, plant
from tests.cmms.core.walking import as_typed, each_kind, every_kind, export_url, record_pages, route, text_of
from tests.samples import Scene
from tests.workshop import add_order, fresh
from workorders.documents import DOCUMENTS, Paper, signing
from workorders.lubrication.services import instruction
from workorders.models import LubricationPoint, Plan
from workorders.models.plans import Counter
from workorders.scheduling.wording import how_often

CHECKOUT = Path(__file__).parents[3]
CATALOGUE = CHECKOUT / "cmms/locale/ro/LC_MESSAGES/django.po"
PLACEHOLDER = re.compile(r"%(?:\(\w+\))?[sdr]|\{\w+\}")
# A decimal comma where a browser reads the number.
BROKEN_ATTRIBUTE = re.compile(r'\b(?:x|y|width|height|style|href|action|max)="[^"]*\d,\d[^"]*"')
LIVES = "time\n480\n720\n960\n1200\n1440\n840\n1080"


@pytest.fixture(scope="module")
def catalogue():
    return polib.pofile(CATALOGUE)


@pytest.fixture
def ana(db):
    """An administrator who reads Romanian."""
    user = plant.add_user("admin", username="ana")
    choose_language(user, "ro")
    return fresh(user)


def forms_of(entry):
    return list(entry.msgstr_plural.values()) or [entry.msgstr]


def test_every_message_is_translated(catalogue):
    assert [entry.msgid for entry in catalogue if not entry.translated()] == []


def test_every_message_in_the_code_is_in_the_catalogue(catalogue):
    sources = (
        path
        for package in ("cmms", "equipment", "inventory", "workorders", "reliability")
        for path in (CHECKOUT / package).rglob("*.py")
    )
    marked = {
        node.args[0].value
        for path in sources
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.Call)
        and re.fullmatch(r"_|n?gettext\w*|BadData|NoFit", getattr(node.func, "id", ""))
        and isinstance(node.args[0], ast.Constant)
    }

    assert marked - {entry.msgid for entry in catalogue} == set(), "Run `make messages`: see docs/languages.md."


def test_translations_keep_their_placeholders_and_use_the_comma_below(catalogue):
    for entry in catalogue.translated_entries():
        *_fewer, last = forms = forms_of(entry)
        wanted = set(PLACEHOLDER.findall(entry.msgid_plural or entry.msgid))

        assert len(forms) == (3 if entry.msgid_plural else 1), entry.msgid
        assert set(PLACEHOLDER.findall(last)) == wanted, entry.msgid
        assert set(PLACEHOLDER.findall(" ".join(forms))) == wanted, entry.msgid
        assert not re.search("[şţŞŢ]", " ".join(forms)), entry.msgid


def test_the_compiled_catalogue_is_current(catalogue):
    def content(entries):
        return {(entry.msgctxt, entry.msgid): forms_of(entry) for entry in entries}

    assert content(polib.mofile(str(CATALOGUE.with_suffix(".mo")))) == content(catalogue.translated_entries())


def test_figures_are_written_the_romanian_way():
    with translation.override("ro"):
        assert display.exact(Decimal("1234.5")) == "1.234,5"
        assert display.money(Decimal("1234.5")) == "1.234,50\xa0EUR"
        assert display.percent(0.125) == "12,5\xa0%"
        assert display.number(1.5e-9) == "1,5e-09"
        assert display.instant(plant.at(24 * 20 + 9)) == "21.01.2020, 09:00"
        assert display.listed(["1,5", "2"]) == "1,5; 2"


def test_a_list_and_a_record_are_in_the_users_language(ana, pump, pages_as):
    failure = plant.report(pump, 24 * 20, 24 * 20 + 2, cost=Decimal("1234.5"))

    for url in (registry.kinds["failures"].url("list"), failure.get_absolute_url()):
        page = text_of(pages_as(ana).get(url))

        assert '<html lang="ro">' in page
        assert all(words in page for words in ("Defectări", "21.01.2020, 00:00", "1.234,50"))


@pytest.mark.one_database
@every_kind
def test_no_page_puts_a_decimal_comma_where_a_browser_reads_it(kind, ana, pages_as):
    record = Scene("a", owner=ana).make(kind)

    for url in (kind.url("list"), *record_pages(kind, record)):
        assert not BROKEN_ATTRIBUTE.findall(text_of(pages_as(ana).get(url))), url


@pytest.mark.one_database
@each_kind(lambda kind: kind.model is not User)
def test_the_api_and_exports_ignore_the_users_language(kind, admin, pages_as, api_as):
    record = Scene("a", owner=admin).make(kind)
    pages, api = pages_as(admin), api_as(admin)

    def answers():
        return api.get(route(kind, record)).json(), text_of(pages.get(export_url(kind)))

    english = answers()
    User.objects.update(language="ro")

    assert answers() == english


def test_an_analysis_is_romanian_down_to_its_charts(ana, pages_as):
    form = {"observations": LIVES, "family": "weibull", "confidence": "0,9", "unit": "h"}

    page = text_of(pages_as(ana).post(reverse("analysis", args=["life-fit"]), form))

    assert "Se uzează" in page
    assert "1.070" in page
    assert '"separators": ",."' in page


@pytest.mark.one_database
@pytest.mark.parametrize("analysis", ANALYSES)
def test_every_example_computes_from_a_romanian_form(analysis, ana, pages_as):
    response = pages_as(ana).get(reverse("analysis", args=[analysis]), {"example": "1"})

    assert response.context["form"].is_valid(), response.context["form"].errors
    assert not BROKEN_ATTRIBUTE.findall(text_of(response))


def test_the_engines_refusals_are_translated_with_their_figures():
    with pytest.raises(engine.BadData) as refusal:
        engine.poisson_demand(-1)
    summed = engine.BadData("Row %(name)s sums to %(total)s, not to 1.", name="size", total=0.5)

    with translation.override("ro"):
        assert worded(refusal.value) == "Valoarea „cerere medie” nu poate fi negativă."
        assert worded(summed) == "Rândul size are suma 0,5, nu 1."


def test_a_document_prints_in_romanian(ana, pump, pages_as):
    plant.report(pump, 24 * 20, 24 * 20 + 2, cost=Decimal("1234.5"))
    url = Paper(DOCUMENTS["equipment-summary"], pump, ana).url("document-pdf")

    text = paper.text_of(pages_as(ana).get(url).content)

    assert all(words in text for words in ("Fișa utilajului", "Pagina 1", "01.01.2020", "1.234,50"))


def test_a_signed_document_stays_in_the_language_that_it_was_signed_in(ana, admin, pump, pages_as):
    summary = Paper(DOCUMENTS["equipment-summary"], pump, ana)
    with translation.override("ro"):
        signing.sign_document(summary)

    text = paper.text_of(pages_as(admin).get(summary.url("document-pdf")).content)

    assert all(words in text for words in ("Fișa utilajului", "Versiunea 1", "Pagina 1"))


def test_a_study_says_that_it_was_saved_in_another_language(ana, api, pages_as):
    lives = [{"time": time} for time in LIVES.split()[1:]]
    assert api.post("/api/v1/analyses/life-fit/studies/", {"input": {"observations": lives}}).status_code == 201

    page = text_of(pages_as(ana).get(Study.objects.get().get_absolute_url()))

    assert "salvat în altă limbă (English)" in page
    assert '"separators": ".,"' in page


def test_what_a_worker_wrote_is_read_in_each_language():
    stored = in_every_language(lambda: how_often(Plan(counter=Counter.OPERATING_HOURS, every_use=1500)))
    advice = Advice(basis={"rules": [stored]})

    assert sentences.present(advice) == "Every 1,500 operating hours"
    with translation.override("ro"):
        assert sentences.present(advice) == "La fiecare 1.500 ore de funcționare"


def test_lubrication_steps_do_not_depend_on_who_acts(db):
    point = Scene("a").make(registry.kind_of(LubricationPoint))

    with translation.override("ro"):
        written = instruction(point)

    assert written == instruction(point)


@pytest.mark.parametrize(("typed", "stored"), [(None, "1.125"), ("1.234,5", "1234.5"), ("2.5", "2.5")])
def test_a_form_round_trips_a_decimal(typed, stored, ana, pages_as):
    part, pages = plant.add_part(minimum=Decimal("1.125")), pages_as(ana)
    url = registry.kind_of(Part).url("edit", part.pk)
    shown = pages.get(url)
    with translation.override("ro"):
        form = as_typed(shown.context["form"])

    assert 'value="1,125"' in text_of(shown)
    assert pages.post(url, form | {"minimum": typed or form["minimum"]}).status_code == 302
    assert fresh(part).minimum == Decimal(stored)


def test_a_language_does_not_leak_to_the_next_request(ana, admin, pages_as):
    url = registry.kind_of(Equipment).url("list")

    assert "Utilaje" in text_of(pages_as(ana).get(url))
    assert translation.get_language() == settings.LANGUAGE_CODE
    assert "Utilaje" not in text_of(pages_as(admin).get(url))


def test_every_role_switches_its_own_language_and_returns_to_its_page(db, pages_as):
    user = plant.add_user("requester")
    pages, url = pages_as(user), reverse("choose-language")

    assert pages.post(url, {"language": "ro", "next": "/search/?q=a"}).url == "/search/?q=a"
    assert "example.com" not in pages.post(url, {"language": "ro", "next": "//example.com/"}).url
    assert pages.post(url, {"language": "xx"}).status_code == 400
    assert fresh(user).language == "ro"


def test_an_administrator_sets_a_language_through_the_api(api):
    url = f"/api/v1/users/{plant.add_user('viewer').pk}/"

    assert api.patch(url, {"language": "ro"}).json()["language"] == "ro"
    assert api.patch(url, {"language": "xx"}).status_code == 400


@pytest.mark.parametrize(("site", "browser", "shown"), [("en", "ro-RO", "ro"), ("ro", "de", "ro"), ("en", "", "en")])
def test_signing_in_follows_the_browser_and_else_the_site(site, browser, shown, db, client, settings):
    settings.LANGUAGE_CODE = site

    assert f'<html lang="{shown}">' in text_of(client.get("/sign-in/", headers={"Accept-Language": browser}))


def test_a_user_who_has_not_chosen_reads_the_sites_language(pages, settings):
    settings.LANGUAGE_CODE = "ro"

    assert '<html lang="ro">' in text_of(pages.get("/search/", headers={"Accept-Language": "en"}))


@pytest.mark.parametrize("acting", ["en", "ro"])
def test_each_recipient_is_notified_in_their_own_language(acting, ana, admin, pump, settings, mailoutbox):
    settings.SENDS_MAIL, settings.SITE_URL = True, "https://cmms.example.com"
    User.objects.filter(pk=ana.pk).update(email="ana@example.com")

    with translation.override(acting):
        add_order(pump, assignees=[fresh(ana), admin], status="planned", due_on=plant.START.date())
        mail.send_due()

    told = {notice.user: notice.text.partition(":")[0] for notice in Notification.objects.all()}
    assert told == {ana: "V-a fost repartizat", admin: "Assigned to you"}
    assert "Pentru a opri aceste e-mailuri" in mailoutbox[0].body
