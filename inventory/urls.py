from django.urls import path

from inventory import labels

urlpatterns = [
    path("stock/labels/", labels.BinLabelsPage.as_view(), name="bin-labels"),
    path("stock/<int:pk>/label/", labels.BinLabelsPage.as_view(), name="bin-label"),
]
