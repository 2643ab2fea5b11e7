"""The job screen on a slow phone link: `python -m benchmarks.job_screen`. Needs Chromium."""

import os
import shutil
import statistics
import sys
import tempfile
import time
from pathlib import Path
from typing import Literal

from playwright.sync_api import Browser, Page, sync_playwright

from benchmarks.processes import free_port, running, wait_until_served
from benchmarks.slow_link import SlowLink

TURNS, PROCESSOR_SLOWDOWN, DAY_SECONDS = 5, 4, 24 * 3600
# The page's script shows one of these once it can record a tap.
USABLE = "#job-start:visible, #job-complete:visible"


def measure(browser: Browser, link: SlowLink, password: str, service_workers: Literal["allow", "block"]) -> None:
    address = f"http://localhost:{link.server_port}"
    phone = browser.new_context(
        base_url=address, viewport={"width": 390, "height": 844}, has_touch=True, service_workers=service_workers
    )
    phone.set_default_timeout(60_000)
    page = phone.new_page()
    link.is_slow, link.age_seconds = False, DAY_SECONDS
    page.goto("/my-work/")
    page.locator("[name=username]").fill("technician")
    page.get_by_label("Password").fill(password)
    page.get_by_role("button", name="Sign in").click()
    job = page.locator("main a[href^='/jobs/']").first.get_attribute("href") or ""
    if service_workers == "allow":
        page.get_by_text("Ready offline").wait_for()
    _open(page, link, job)

    link.is_slow = True
    session = phone.new_cdp_session(page)
    session.send("Emulation.setCPUThrottlingRate", {"rate": PROCESSOR_SLOWDOWN})
    what = "With the service worker" if service_workers == "allow" else "Without it, as on plain HTTP"
    _print(f"{what}, files cached a day ago", [_open(page, link, job) for _ in range(TURNS)])
    if service_workers == "block":
        session.send("Network.clearBrowserCache")
        _print("With nothing cached", [_open(page, link, job)])
    phone.close()


def _open(page: Page, link: SlowLink, job: str) -> tuple[float, int, int]:
    """The seconds until the job can be worked on, and the bytes and requests until the link falls quiet."""
    page.goto("about:blank")
    link.bytes = link.requests = 0
    began = time.perf_counter()
    page.goto(job, wait_until="commit")
    page.locator(USABLE).first.wait_for()
    seconds, seen = time.perf_counter() - began, -1
    while seen < (seen := link.requests):
        page.wait_for_timeout(1500)
    return seconds, link.bytes, link.requests


def _print(what: str, turns: list[tuple[float, int, int]]) -> None:
    seconds, size, requests = map(statistics.median, zip(*turns, strict=True))
    print(f"{what}: usable in {seconds:.1f} s, {size / 1000:.0f} kB in {requests:.0f} request(s)")


def main() -> None:
    port, command = free_port(), Path(sys.executable).with_name("cmms")
    with tempfile.TemporaryDirectory(prefix="cmms-bench-") as folder:
        environment = os.environ | {"CMMS_DATA_DIR": folder, "DATABASE_URL": "", "REDIS_URL": ""}
        with running(command, "serve", "--demo", "--port", port, env=environment), sync_playwright() as playwright:
            wait_until_served(port)
            password = next(Path(folder).rglob("demo-password")).read_text().strip()
            browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
            link = SlowLink(port)
            measure(browser, link, password, "allow")
            measure(browser, link, password, "block")


if __name__ == "__main__":
    main()
