"""Retakes the pictures of the README and of first-steps.md: `make pictures`. It needs Chromium on the PATH."""

import os
import re
import secrets
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image, ImageDraw
from playwright.sync_api import Browser, Locator, Page, ViewportSize, expect, sync_playwright

DOCS = Path(__file__).parent
PHONE = ViewportSize(width=390, height=800)
DESK = ViewportSize(width=1280, height=900)
WIDE = ViewportSize(width=1500, height=1000)
GAP, BEZEL, COLOURS, PATIENCE_MS = 28, 6, 256, 120_000
# What a reader of first-steps.md would call the terms that it proposes.
COMPONENT_NAMES = {
    "Lift": "Lift cylinder",
    "Hose": "Hydraulic hose",
    "Altenator": "Alternator",
    "Caliper": "Brake calliper",
    **dict.fromkeys(["Steer cyl", "Steering ram"], "Steering cylinder"),
    **dict.fromkeys(["Waterpump", "Coolant pump"], "Water pump"),
    **dict.fromkeys(["Motor", "Starter"], "Starter motor"),
}
GROUPS_TO_CONFIRM = 25


@contextmanager
def serving(last_line: str, *options: str) -> Iterator[tuple[str, str]]:
    """Serve a new installation. Yields its address, and the last word of the line that starts with `last_line`."""
    settings = ("CMMS_", "DATABASE_URL", "REDIS_URL")
    environment = {name: value for name, value in os.environ.items() if not name.startswith(settings)}
    command = [sys.executable, str(DOCS.parent / "manage.py"), "serve", "--port", "0", *options]
    with (
        TemporaryDirectory() as folder,
        subprocess.Popen(command, env=environment | {"CMMS_DATA_DIR": folder}, stdout=subprocess.PIPE) as server,
    ):
        try:
            lines = (line.decode().strip() for line in server.stdout or ())
            yield next(lines).split()[-1], next(line for line in lines if line.startswith(last_line)).split()[-1]
        finally:
            server.terminate()


def open_page(browser: Browser, address: str, size: ViewportSize) -> Page:
    page = browser.new_page(viewport=size, has_touch=size == PHONE)
    page.set_default_timeout(PATIENCE_MS)
    page.goto(address)
    return page


def sign_in(page: Page, user: str, password: str) -> Page:
    page.locator("[name=username]").fill(user)
    page.get_by_label("Password").fill(password)
    press(page, "Sign in")
    return page


def press(place: Page | Locator, name: str) -> None:
    place.get_by_role("button", name=name).or_(place.get_by_role("link", name=name)).first.click()


def shot(page: Page, part: Locator | None = None, height: int | None = None) -> Image.Image:
    page.mouse.move(0, 0)
    image = Image.open(BytesIO((part or page).screenshot(animations="disabled")))
    return image.crop((0, 0, image.width, min(height or image.height, image.height)))


def as_phones(screens: list[Image.Image]) -> Image.Image:
    """The screens side by side, each in a rounded frame."""
    width, height = PHONE["width"] + 2 * BEZEL, PHONE["height"] + 2 * BEZEL
    row = Image.new("RGB", (len(screens) * (width + GAP) - GAP, height), "white")
    for place, screen in enumerate(screens):
        left = place * (width + GAP)
        ImageDraw.Draw(row).rounded_rectangle((left, 0, left + width - 1, height - 1), 3 * BEZEL, "#3b4651")
        glass = Image.new("1", screen.size)
        ImageDraw.Draw(glass).rounded_rectangle((0, 0, screen.width - 1, screen.height - 1), 2 * BEZEL, 1)
        row.paste(screen, (left + BEZEL, BEZEL), glass)
    return row


def save(name: str, image: Image.Image) -> None:
    """With a palette, a picture takes a third of the bytes."""
    image.convert("RGB").quantize(COLOURS).save(DOCS / f"{name}.png", optimize=True)


def take_job(page: Page) -> None:
    page.get_by_text("Ready offline").wait_for()
    screens = [shot(page)]
    press(page, "Technical revision")
    expect(page.get_by_role("checkbox").first).to_be_enabled()
    screens.append(shot(page))
    page.get_by_label("Your hours").fill("1:30")
    press(page, "Book the time")
    page.get_by_label("Work done").fill("The belt and its splices are sound. Two bolts of the chute were loose.")
    page.get_by_label("Quantity").fill("2")
    page.get_by_label("Scan or search").fill("BOLT-M24")
    page.keyboard.press("Enter")
    page.get_by_text("BOLT-M24 · 2 pcs").wait_for()
    page.get_by_label("Scan or search").blur()
    page.wait_for_load_state("networkidle")
    expect(page.locator("#outbox")).to_be_hidden()
    page.get_by_role("heading", name="Hours worked").evaluate(
        "heading => heading.scrollIntoView({behavior: 'instant'})"
    )
    page.evaluate("scrollBy({top: -28, behavior: 'instant'})")
    save("job", as_phones([*screens, shot(page)]))


def take_week(page: Page) -> None:
    press(page, "The week")
    press(page, "Hand it over")
    page.locator("main .ts-control").click()
    page.get_by_role("option", name="Fitter 1").last.click()
    for name in ("Preview", "Confirm", "The week", "The week after", "Propose the week", "Accept the proposal"):
        press(page, name)
    page.get_by_text("The proposal is accepted.").wait_for()
    page.reload()
    save("week", shot(page))


def take_finding(page: Page) -> None:
    press(page, "Advice")
    press(page, "Findings")
    press(page, "IMPELLER")
    page.locator(".finding .scatterlayer .trace").first.wait_for(state="attached")
    box = page.locator(".finding").first.bounding_box()
    save("finding", shot(page, height=round(box["y"] + box["height"] + 12) if box else None))


def take_first_steps(page: Page) -> None:
    main, password = page.get_by_role("main"), secrets.token_urlsafe()
    page.locator("[name=username]").fill("ana")
    page.get_by_label("Password", exact=True).fill(password)
    page.get_by_label("Password again").fill(password)
    press(page, "Create and sign in")

    press(page, "Import your history")
    page.get_by_label("File", exact=True).set_input_files(DOCS / "simulated-history.csv")
    press(page, "Upload")
    page.get_by_label("Equipment type").fill("Loader")
    press(page, "Preview")
    page.get_by_label("where the file ends").check()
    save("first-steps-preview", shot(page, main))
    press(page, "Import now")

    press(page, "Read the components from the texts")
    for term, name in COMPONENT_NAMES.items():
        page.get_by_label(f"Name for {term}", exact=True).fill(name)
    press(page, "Add the ticked")
    page.get_by_text("Which component is it?").wait_for()
    save("first-steps-coding", shot(page, main, height=580))
    for _ in range(GROUPS_TO_CONFIRM):
        progress = page.locator("#coding-progress").text_content() or ""
        page.locator("[data-key~=enter]").click()
        expect(page.locator("#coding-progress")).not_to_have_text(progress)
    press(page, "Sure:")
    press(page, "Apply the ticked")
    page.get_by_role("status").filter(has_text=re.compile(r"\d")).wait_for()

    press(page, "See the advice for this type")
    expect(main.get_by_text("Updating")).to_have_count(0)
    row = page.get_by_role("row", name="Cutting edge")
    row.get_by_label("A planned replacement costs").fill("600")
    row.get_by_label("A failure costs").fill("2,500")
    press(row, "Use these costs")
    row.get_by_text("To decide").wait_for()
    save("first-steps-advice", shot(page, page.locator(".card", has=row), height=472))


def main() -> None:
    chromium = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        with serving("Password for all", "--demo") as (address, password):
            take_job(sign_in(open_page(browser, address, PHONE), "technician", password))
            take_finding(sign_in(open_page(browser, address, DESK), "planner", password))
            take_week(sign_in(open_page(browser, address, WIDE), "planner", password))
        with serving("Create the first administrator") as (_address, link):
            take_first_steps(open_page(browser, link, DESK))


if __name__ == "__main__":
    main()
