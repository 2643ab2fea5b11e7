"""What a browser needs to install the site and to work with no network."""

import json
from typing import Any

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.middleware.csrf import get_token
from django.shortcuts import render
from django.templatetags.static import static
from django.urls import path, reverse
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from cmms.core.access import EVERYONE
from cmms.core.static_files import release
from cmms.core.views.base import Page


def _scripts() -> list[str]:
    """The scripts that pages load by themselves, so that their HTML does not name them all."""
    folder = settings.ASSET_DIR / "static"
    ours = [file.relative_to(folder).as_posix() for file in sorted(folder.glob("js/**/*.js"))]
    return [static(name) for name in [*ours, "tomselect/js/django-tomselect.min.js"]]


@login_not_required
@require_safe
@never_cache
def service_worker(request: HttpRequest) -> HttpResponse:
    """The worker is served from the root, to cover the whole site. Its text changes with each release."""
    site = {
        "release": release(),
        "scripts": _scripts(),
        "static": settings.STATIC_URL,
        "offline": reverse("offline"),
        "signIn": reverse("sign-in"),
        "home": reverse("my-work"),
    }
    source = (settings.ASSET_DIR / "static/js/offline-worker.js").read_text(encoding="utf-8")
    return HttpResponse(f"self.SITE = {json.dumps(site)};\n{source}", content_type="text/javascript; charset=utf-8")


@login_not_required
@require_safe
def manifest(request: HttpRequest) -> HttpResponse:
    icons = [
        {"src": static(f"img/icon-{size}.png"), "sizes": f"{size}x{size}", "type": "image/png", "purpose": purpose}
        for size in (192, 512)
        for purpose in ("any", "maskable")
    ]
    app = {
        "name": "Proactive CMMS",
        "short_name": "CMMS",
        "start_url": "/",
        "display": "standalone",
        "theme_color": "#0f766e",
        "background_color": "#f4f6f7",
        "icons": icons,
    }
    return JsonResponse(app, content_type="application/manifest+json")


@login_not_required
@require_safe
def offline_page(request: HttpRequest) -> HttpResponse:
    """Stands in for a page that is not kept. It holds nothing of the user's."""
    return render(request, "core/offline.html")


class SenderPage(Page):
    """Tells the outbox who is signed in now, their CSRF token, and the time by which to correct the phone's clock."""

    roles = EVERYONE

    def get(self, request: Any, *args: Any, **kwargs: Any) -> HttpResponse:
        sender = {"user": str(request.user.pk), "token": get_token(request), "now": timezone.now()}
        return JsonResponse(sender, headers={"Cache-Control": "no-store"})


offline_patterns = [
    path("service-worker.js", service_worker, name="service-worker"),
    path("manifest.webmanifest", manifest, name="manifest"),
    path("offline/", offline_page, name="offline"),
    path("outbox/sender/", SenderPage.as_view(), name="outbox-sender"),
]
