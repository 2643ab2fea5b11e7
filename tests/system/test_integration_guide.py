"""The lines of docs/integration.md, run as they stand."""

import os
import re
import shlex
import subprocess

from tests.receiver import Receiver
from tests.system.installation import CHECKOUT
from tests.system.processes import PATIENCE_SECONDS


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", (CHECKOUT / "docs" / page).read_text(), re.M | re.S)


def test_the_guide_prints_what_it_says_and_both_checks_accept_the_signature(site):
    def run(*lines):
        done = subprocess.run(
            ["bash", "-euo", "pipefail", "-c", "\n".join(lines)],
            cwd=site.working_directory,
            env=site.environment | variables,
            capture_output=True,
            text=True,
            timeout=2 * PATIENCE_SECONDS,
        )
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    site.environment["CMMS_WEBHOOK_NETWORKS"] = "127.0.0.1"
    site.serve()
    steps = blocks("integration.md", "sh")
    with Receiver() as receiver:
        path = f"{site.programs}{os.pathsep}{os.environ['PATH']}"
        variables = {"SITE": site.url, "RECEIVER": receiver.url, "PATH": path, "no_proxy": "*"}
        *printed, secret = run(*(f"{step}echo" for step in steps), 'echo "$SECRET"').splitlines()

    assert list(filter(None, printed)) == "".join(blocks("integration.md", "text")).splitlines()

    _path, headers, body = receiver.received[0]
    arguments = shlex.join([headers["webhook-id"], headers["webhook-timestamp"], body.decode()])
    signing = next(step for step in steps if step.startswith("signature()"))
    assert run(f"SECRET={secret}", signing, f"signature {arguments}").strip() == headers["webhook-signature"]

    exec(blocks("webhooks.md", "python")[0], example := {})
    assert [example["is_genuine"](secret, headers, payload) for payload in (body, body + b" ")] == [True, False]
