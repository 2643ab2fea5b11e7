import subprocess
import sys


def test_the_engine_loads_without_scipy_or_django():
    script = "import sys, reliability.engine; print(sorted({'scipy', 'django'} & set(sys.modules)))"

    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "[]"
