"""Real processes for tests: started in the background, watched through their output, and always stopped."""

import contextlib
import os
import re
import signal
import socket
import subprocess
import time
from pathlib import Path

# Only ends a test that would otherwise hang. No test depends on how fast anything is.
PATIENCE_SECONDS = 120


def wait_until(look, what):
    """Call `look` until it returns something true, and return that."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (found := look()):
        assert time.monotonic() < deadline, f"Gave up waiting for {what}."
        time.sleep(0.1)
    return found


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


class Process:
    """A background process with its children. As a context manager, it shows its output if the test fails."""

    def __init__(self, command, log, **options):
        self.log = log
        with log.open("w") as output:
            self._popen = subprocess.Popen(
                command, stdin=subprocess.DEVNULL, stdout=output, stderr=output, start_new_session=True, **options
            )

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self.kill()
        print(f"--- {self._popen.args}\n{self.output}")  # noqa: T201

    @property
    def output(self):
        return self.log.read_text(errors="replace")

    @property
    def children(self):
        """The process ids of its children."""
        found = []
        for status in Path("/proc").glob("[0-9]*/status"):
            with contextlib.suppress(OSError):  # Some other process has just ended.
                if f"\nPPid:\t{self._popen.pid}\n" in status.read_text(errors="replace"):
                    found.append(int(status.parent.name))
        return found

    def wait_for(self, pattern):
        """The first match of a regular expression in the output, once there is one."""

        def look():
            has_ended = self._popen.poll() is not None
            match = re.search(pattern, self.output)
            assert match or not has_ended, f"It ended without printing {pattern!r}:\n{self.output}"
            return match

        return wait_until(look, f"{pattern!r} in {self.log}")

    @contextlib.contextmanager
    def frozen(self):
        """Suspend the process and its children. Connections to it are still accepted, and never answered."""
        os.killpg(self._popen.pid, signal.SIGSTOP)
        try:
            yield
        finally:
            os.killpg(self._popen.pid, signal.SIGCONT)

    def stop(self, how=signal.SIGTERM):
        """Ask the process to end, and return its exit status."""
        self._popen.send_signal(how)
        return self._popen.wait(PATIENCE_SECONDS)

    def kill(self):
        if self._popen.returncode is None:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(self._popen.pid, signal.SIGKILL)
            self._popen.wait()
