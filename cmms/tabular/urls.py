from django.urls import re_path

from cmms.tabular.views import ExportPage

urlpatterns = [re_path(r"^export/(?P<kind>[\w-]+)\.(?P<ending>csv|xlsx)\Z", ExportPage.as_view(), name="export")]
