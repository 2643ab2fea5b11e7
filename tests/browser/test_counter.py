from playwright.sync_api import expect

from tests.browser.pages import pick

PLANT = """
from equipment.models import Supplier
from tests import stores
from tests.samples import store
plant.add_user("storekeeper")
stores.add_store("NORTH-PIT-CONTAINER")
for code in ("SEAL", "BOLT", "BELT"):
    supplier = store(Supplier(code=code, name=f"{code} maker"))
    stores.move("receipt", plant.add_part(code, minimum=5, unit_cost=2, supplier=supplier), 1)
"""
# A camera that sees the label of the first bin.
CAMERA = """
window.BarcodeDetector = class { detect = async () => [{ rawValue: "https://plant.example/stock/1/" }] };
navigator.mediaDevices.getUserMedia = async () => {
  const canvas = document.createElement("canvas");
  setInterval(() => canvas.getContext("2d").fillRect(0, 0, 9, 9), 50);
  return canvas.captureStream();
};
"""


def test_the_storekeeper_orders_in_one_click_and_receives_by_scanning(site, visit):
    site.python(PLANT)
    site.serve()
    page = visit("/reorder-list/", "storekeeper")
    page.add_init_script(CAMERA)
    page.get_by_label("BELT", exact=True).check()
    pick(page, "store", "NORTH-PIT-CONTAINER")
    # The picker loses the focus as the button goes down, which must not move the button.
    page.get_by_role("button", name="Draft purchase orders").click(delay=100)
    expect(page.get_by_role("heading", name="Drafts")).to_be_visible()

    page.get_by_role("button", name="Order the ticked parts").click()
    expect(page.get_by_role("link", name="PDF")).to_have_count(2)

    page.get_by_role("button", name="Scan with the camera").click()
    expect(page.get_by_role("heading", name="SEAL")).to_be_visible()
    page.get_by_role("button", name="Receive").click()
    expect(page.get_by_text("Receipt: 4 pcs · SEAL")).to_be_visible()

    page.wait_for_load_state()
    page.keyboard.type("bolt\n")
    expect(page.get_by_role("heading", name="BOLT")).to_be_visible()
