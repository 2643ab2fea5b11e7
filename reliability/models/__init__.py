from reliability.models.assessments import Assessment, Scope
from reliability.models.marks import StaleMark, Subject
from reliability.models.stock import Basis, StockRecommendation

__all__ = ["Assessment", "Basis", "Scope", "StaleMark", "StockRecommendation", "Subject"]
