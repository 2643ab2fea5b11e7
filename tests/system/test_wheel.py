import re
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

from tests.system import pump
from tests.system.client import fetch
from tests.system.installation import CHECKOUT, Installation


@pytest.fixture
def installed(tmp_path):
    """The wheel in an environment that borrows our dependencies but cannot import from the checkout."""
    environment = tmp_path / "environment"
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=CHECKOUT, check=True
    )
    venv.create(environment, symlinks=True)
    pip = [sys.executable, "-m", "pip", "--python", environment / "bin/python"]
    subprocess.run([*pip, "install", "--no-deps", "--no-index", *tmp_path.glob("*.whl")], check=True)
    (packages,) = environment.glob("lib/*/site-packages")
    (packages / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    with Installation(tmp_path / "site", programs=environment / "bin") as installation:
        yield installation


def test_the_wheel_runs_outside_the_checkout(installed):
    assets = installed.run("shell", "--no-imports", "--command", "from cmms.settings import *; print(ASSET_DIR)")
    assert Path(assets.strip()).is_relative_to(installed.programs.parent.resolve())
    installed.serve()

    status, page = fetch(f"{installed.url}/sign-in/")
    pump.register(installed.api)
    pump.report(installed.api, 1000)

    assert status == 200
    files = set(re.findall(r'"(/static/[^"]+)"', page))
    assert {"css/theme.css", "plotly/plotly.min.js"} <= {file.split("/", 3)[3] for file in files}
    assert {file: fetch(installed.url + file)[0] for file in files} == dict.fromkeys(files, 200)
    assert pump.assessment(installed.api)["failures"] == 1
