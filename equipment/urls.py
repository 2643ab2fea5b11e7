from django.urls import path

from equipment import labels, views
from equipment.condition import rounds

urlpatterns = [
    path("report/", views.ReportPage.as_view(), name="report-failure"),
    path("labels/equipment/", labels.LabelsPage.as_view(), name="equipment-labels"),
    path("labels/equipment/<int:pk>/", labels.LabelsPage.as_view(), name="equipment-label"),
    path("round/", rounds.RoundPage.as_view(), name="round"),
    path("plant/", views.PlantTreePage.as_view(), name="plant-tree"),
]
