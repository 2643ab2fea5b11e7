from django.urls import include, path

from cmms.core.api.urls import api_patterns
from cmms.core.urls import page_patterns
from reliability.api.analyses import analysis_patterns
from workorders.api.documents import document_patterns
from workorders.api.plans import plan_patterns

urlpatterns = [
    path("api/v1/", include(([*api_patterns(), *document_patterns(), *plan_patterns(), *analysis_patterns()], "api"))),
    path("", include("reliability.urls")),
    path("", include("workorders.urls")),
    path("", include("inventory.urls")),
    path("", include("equipment.urls")),
    path("", include("cmms.tabular.urls")),
    *page_patterns(),
]
handler404 = "cmms.core.views.site.not_found"
