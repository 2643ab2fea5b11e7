from django.urls import path

from workorders.views import documents

urlpatterns = [
    path("documents/", documents.DocumentsPage.as_view(), name="documents"),
    path("documents/<slug:name>/", documents.DocumentPage.as_view(), name="document"),
    path("documents/<slug:name>/pdf/", documents.PdfPage.as_view(), name="document-pdf"),
    path("documents/<slug:name>/<int:pk>/", documents.DocumentPage.as_view(), name="document"),
    path("documents/<slug:name>/<int:pk>/pdf/", documents.PdfPage.as_view(), name="document-pdf"),
]
