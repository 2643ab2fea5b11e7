"""The site behind a proxy that ends TLS."""

from contextlib import closing
from http.client import HTTPConnection

from tests.system.processes import PATIENCE_SECONDS, free_port

ADDRESS = "https://cmms.example.com"


def test_djangos_deployment_checks_find_nothing(empty_site):
    assert "no issues" in empty_site.run("check", "--deploy", "--fail-level", "WARNING", CMMS_URL=ADDRESS)


def test_only_the_health_check_is_served_without_tls(site):
    site.environment["CMMS_URL"], port = ADDRESS, free_port()
    site.start("cmms", "serve", "--port", str(port)).wait_for("is at")

    def get(path, **headers):
        with closing(HTTPConnection("127.0.0.1", port, timeout=PATIENCE_SECONDS)) as connection:
            connection.request("GET", path, headers=headers)
            return connection.getresponse()

    plain, proxied = get("/sign-in/"), get("/sign-in/", **{"Host": "cmms.example.com", "X-Forwarded-Proto": "https"})

    assert (plain.status, plain.headers["Location"]) == (301, f"{ADDRESS}/sign-in/")
    assert get("/healthz").status == proxied.status == 200
    assert proxied.headers["Strict-Transport-Security"] == "max-age=31536000; includeSubDomains"
    assert "Secure" in proxied.headers["Set-Cookie"]
