"""A large plant, beside a release and beside a tenth of itself: `python -m benchmarks.scale [STEP]...`."""

import argparse
import sys
from contextlib import ExitStack
from functools import cache

from benchmarks.scale import crowd, pages, refreshing
from benchmarks.scale.sites import RELEASE, TODAY, Site

SMALL, LARGE = 1000, 10_000


def main() -> None:
    steps = {
        "recompute": lambda: refreshing.recompute(released(), upgraded()),
        "fresh": lambda: refreshing.fresh(released(), upgraded()),
        "crowd": lambda: crowd.compare(released(), upgraded()),
        "pages": lambda: pages.compare(todays(SMALL), todays(LARGE)),
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("steps", nargs="*", metavar="STEP", help=f"of {', '.join(steps)}; all by default")
    chosen = parser.parse_args().steps or list(steps)
    if unknown := set(chosen) - set(steps):
        parser.error(f"There is no step {', '.join(unknown)}.")

    with ExitStack() as sites:

        @cache
        def released() -> Site:
            if not RELEASE.programs.exists():
                sys.exit("The release is not installed: run `make .venv-released/installed`.")
            return sites.enter_context(Site.filled("released", LARGE, RELEASE))

        @cache
        def upgraded() -> Site:
            return sites.enter_context(Site.upgraded(released()))

        @cache
        def todays(machines: int) -> Site:
            return sites.enter_context(Site.filled(str(machines), machines, TODAY))

        for name in chosen:
            steps[name]()


if __name__ == "__main__":
    main()
