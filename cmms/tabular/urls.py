from django.urls import path, re_path
from rest_framework.routers import SimpleRouter

from cmms.tabular.views import ExportPage
from cmms.tabular.wizard import pages
from cmms.tabular.wizard.api import ImportViewSet

FILE = r"(?P<kind>[\w-]+)\.(?P<ending>csv|xlsx)\Z"

router = SimpleRouter()
router.register("imports", ImportViewSet, basename="imports")
routes = router.urls

urlpatterns = [
    re_path(rf"^export/{FILE}", ExportPage.as_view(), name="export"),
    path("imports/", pages.ImportsPage.as_view(), name="imports"),
    path("imports/<int:pk>/", pages.ImportPage.as_view(), name="import"),
    path("imports/<int:pk>/refused.csv", pages.RefusedRowsPage.as_view(), name="refused-rows"),
    re_path(rf"^imports/templates/{FILE}", pages.TemplatePage.as_view(), name="import-template"),
]
