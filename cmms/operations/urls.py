from django.urls import path

from cmms.operations.api import StatusRoute
from cmms.operations.views import StatusPage

routes = [path("status/", StatusRoute.as_view(), name="status")]
urlpatterns = [path("status/", StatusPage.as_view(), name="status")]
