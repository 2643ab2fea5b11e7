from inventory.asking_again import AsksAgain
from workorders.forms import WorkForm


class MaterialForm(AsksAgain, WorkForm):
    """A request for a part, which questions half a piece."""
