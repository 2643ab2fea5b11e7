from reliability import studies
from reliability.analyses import ANALYSES
from reliability.models import Assumptions, Study
from reliability.running import Run
from tests.samples.scene import sample


@sample("studies")
def study(scene):
    analysis = ANALYSES["availability"]
    draft = Study(name=scene.text, analysis=analysis.name, equipment=scene.machine, entered=analysis.example)
    return studies.fill(draft, Run(analysis, analysis.example))


@sample("assumptions")
def assumptions(scene):
    return Assumptions(equipment=scene.machine, preventive_cost=10, reason=scene.text)
