from django.urls import path

from equipment import views

urlpatterns = [
    path("report/", views.ReportPage.as_view(), name="report-failure"),
    path("plant/", views.PlantTreePage.as_view(), name="plant-tree"),
]
