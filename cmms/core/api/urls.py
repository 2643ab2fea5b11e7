from django.urls import URLPattern, URLResolver, path
from drf_spectacular.renderers import OpenApiJsonRenderer, OpenApiJsonRenderer2, OpenApiYamlRenderer
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView
from rest_framework.routers import SimpleRouter

from cmms.core import registry
from cmms.core.api import finding, me
from cmms.core.api.notifications import NotificationViewSet
from cmms.core.api.records import AttachmentViewSet, viewset_for


def api_patterns() -> list[URLPattern | URLResolver]:
    router = SimpleRouter()
    for name, kind in registry.kinds.items():
        router.register(name, viewset_for(kind), basename=name)
    router.register("attachments", AttachmentViewSet, basename="attachments")
    router.register("notifications", NotificationViewSet, basename="notifications")
    formats = [OpenApiJsonRenderer, OpenApiJsonRenderer2, OpenApiYamlRenderer]
    return [
        *router.urls,
        path("me/", me.Caller.as_view(), name="me"),
        path("search/", finding.Search.as_view(), name="search"),
        path("choices/<slug:kind>/", finding.Choices.as_view(), name="choices"),
        path("changes/<slug:kind>/", finding.Changes.as_view(), name="changes"),
        path("schema/", SpectacularAPIView.as_view(renderer_classes=formats), name="schema"),
        path("docs/", SpectacularSwaggerSplitView.as_view(url_name="api:schema"), name="docs"),
    ]
