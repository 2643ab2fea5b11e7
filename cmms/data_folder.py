"""The folder that holds an installation's database, attachments and secret key."""

import os
import secrets
from pathlib import Path

from filelock import FileLock


class Unusable(Exception):
    """The data folder cannot be created or written."""


def locate() -> Path:
    return Path(os.environ.get("CMMS_DATA_DIR") or "~/.proactive-cmms").expanduser().absolute()


def switch_to_demo() -> None:
    """Point this process at the demo's own folder and away from any real database."""
    os.environ.update(CMMS_DATA_DIR=str(locate() / "demo"), DATABASE_URL="", REDIS_URL="")


def secret(folder: Path, name: str, *, size: int = 48) -> str:
    """A random value that is made on first use and then kept in a file that only its owner reads."""
    path = folder / name
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        with FileLock(folder / "secrets.lock"):
            if not path.exists() or not path.stat().st_size:
                path.touch(mode=0o600)
                path.write_text(secrets.token_urlsafe(size))
            return path.read_text().strip()
    except OSError as error:
        raise Unusable(f"cannot use the data folder {folder} ({error.strerror}). Set CMMS_DATA_DIR.") from error
