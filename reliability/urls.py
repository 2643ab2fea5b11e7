from django.urls import path

from reliability.views import analyses, coding, dashboard, inbox

urlpatterns = [
    path("", dashboard.DashboardPage.as_view(), name="home"),
    path("inbox/", inbox.InboxPage.as_view(), name="inbox"),
    path("equipment-types/<int:pk>/coding/", coding.CodingPage.as_view(), name="coding"),
    path("analyses/", analyses.AnalysesPage.as_view(), name="analyses"),
    path("analyses/<slug:name>/", analyses.AnalysisPage.as_view(), name="analysis"),
    path("studies/<int:pk>/pdf/", analyses.StudyPdfPage.as_view(), name="study-pdf"),
]
