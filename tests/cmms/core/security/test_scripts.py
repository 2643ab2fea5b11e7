import pytest

from tests.cmms.core.security.scripts import SCRIPT


@pytest.mark.parametrize("html", ["<script>go()</script>", '<a\nonClick="go()">', '<a href="javascript:go()">'])
def test_the_search_for_scripts_finds_them(html):
    assert SCRIPT.search(html)


def test_no_template_has_an_inline_script_or_handler(settings):
    templates = {path: path.read_text(encoding="utf-8") for path in settings.ASSET_DIR.glob("templates/**/*.html")}

    assert templates
    assert not [path for path, text in templates.items() if SCRIPT.search(text)]


@pytest.mark.parametrize("url", ["/sign-in/", "/password/forgotten/", "/equipment/", "/api/v1/docs/", "/missing/"])
def test_a_page_may_run_only_our_own_files(pages, url):
    answer = pages.get(url)

    policy = dict(directive.split(" ", 1) for directive in answer["Content-Security-Policy"].split("; "))
    assert policy.get("script-src", policy["default-src"]) == "'self'"
    assert policy["object-src"] == policy["base-uri"] == policy["frame-ancestors"] == "'none'"
    assert not SCRIPT.search(answer.text)
