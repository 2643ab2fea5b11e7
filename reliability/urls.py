from django.urls import path

from reliability import views

urlpatterns = [
    path("", views.DashboardPage.as_view(), name="home"),
    path("analyses/", views.AnalysesPage.as_view(), name="analyses"),
    path("analyses/<slug:name>/", views.AnalysisPage.as_view(), name="analysis"),
]
