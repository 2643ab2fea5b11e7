import pytest
from django.templatetags.static import static

from cmms.core.static_files import release


def test_only_the_present_releases_address_is_kept_for_a_year(client, settings):
    addresses = [static("js/job.js"), "/static/0123456789ab/js/job.js", "/static/js/job.js"]
    answers = [client.get(address) for address in addresses]

    assert {answer.getvalue() for answer in answers} == {(settings.ASSET_DIR / "static/js/job.js").read_bytes()}
    assert ["max-age=31536000" in answer["Cache-Control"] for answer in answers] == [True, False, False]


@pytest.mark.parametrize("name", ["js/missing.js", "../cmms/settings/site.py"])
def test_a_file_that_is_not_static_is_not_found_and_not_kept(client, db, name):
    answer = client.get(f"/static/{release()}/{name}")

    assert answer.status_code in (400, 404)
    assert "immutable" not in answer.get("Cache-Control", "")


def test_a_changed_script_or_library_changes_the_release(settings, tmp_path):
    ours, library = tmp_path / "static/job.js", tmp_path / "library/chart.js"
    for file in (ours, library):
        file.parent.mkdir()
        file.write_text("1")
    settings.ASSET_DIR, settings.STATICFILES_DIRS = tmp_path, [ours.parent, library.parent]
    marks = [release.__wrapped__(), release.__wrapped__()]

    for file, text in ((ours, "2"), (library, "10")):
        file.write_text(text)
        marks.append(release.__wrapped__())

    assert marks[0] == marks[1]
    assert len(set(marks)) == 3
