PYTHON ?= python3
BIN := .venv/bin

.PHONY: setup demo test lint messages pictures bench lock

setup: .venv/installed

.venv/installed: pyproject.toml requirements.lock
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --constraint requirements.lock --editable '.[dev]'
	touch $@

demo: setup
	$(BIN)/cmms serve --demo $(if $(PORT),--port $(PORT))

test: setup
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist worksteal $(ARGS)

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	DENO_NO_UPDATE_CHECK=1 $(BIN)/deno lint --rules-include=eqeqeq,no-eval --rules-exclude=no-window static/js

# Needs GNU gettext. The compiled catalogue is committed, so that running the product does not.
CATALOGUE := cmms/locale/ro/LC_MESSAGES/django
messages: setup
	$(BIN)/python manage.py makemessages --all --extension py,html,svg,txt --no-location --no-obsolete --no-wrap \
		--ignore tests --ignore benchmarks --ignore docs --ignore dist
	msgfmt --check-format --statistics --output-file $(CATALOGUE).mo $(CATALOGUE).po

pictures: setup
	$(BIN)/python docs/take_pictures.py

# PyPI's `reliability` has our app's import name, so the libraries get an environment of their own.
.venv-peers/installed:
	$(PYTHON) -m venv .venv-peers
	.venv-peers/bin/python -m pip install --quiet reliability==0.9.0 surpyval==0.30 lifelines==0.30.3 relife==3.0.0
	touch $@

RELEASE := c95e326
.venv-released/installed:
	$(BIN)/python -m venv .venv-released
	git archive --prefix source/ $(RELEASE) | tar -x -C .venv-released
	.venv-released/bin/python -m pip install --quiet -c .venv-released/source/requirements.lock .venv-released/source
	touch $@

bench: setup .venv-peers/installed .venv-released/installed
	$(BIN)/python -m benchmarks.weibull_fit .venv-peers/bin/python
	$(BIN)/python -m benchmarks.calibration
	$(BIN)/python -m benchmarks.advice
	$(BIN)/python -m benchmarks.readings
	$(BIN)/python -m benchmarks.importing $(RELEASE)
	$(BIN)/python -m benchmarks.coding
	$(BIN)/python -m benchmarks.week
	$(BIN)/python -m benchmarks.week_board
	$(BIN)/python -m benchmarks.job_screen
	$(BIN)/python -m benchmarks.scale

.venv-lock/installed:
	$(PYTHON) -m venv .venv-lock
	.venv-lock/bin/python -m pip install --quiet uv==0.13.15
	touch $@

# Keeps every pin that still fits: ARGS='--upgrade-package django' moves one. Then checks that each has a wheel
# everywhere, but for odfpy, which is plain Python and has none.
RESOLVE := .venv-lock/bin/uv pip compile pyproject.toml --extra dev --quiet --no-header --no-annotate
PLATFORMS := x86_64-manylinux_2_28 aarch64-manylinux_2_28 x86_64-pc-windows-msvc x86_64-apple-darwin aarch64-apple-darwin
PYTHONS := 3.11.0 3.12 3.13 3.14 3.15
lock: .venv-lock/installed
	$(RESOLVE) --universal --python-version 3.11.0 --output-file requirements.lock $(ARGS)
	for platform in $(PLATFORMS); do for python in $(PYTHONS); do \
		$(RESOLVE) --constraint requirements.lock --only-binary :all: --no-binary odfpy \
			--python-platform $$platform --python-version $$python >/dev/null \
			|| { echo "The lock does not install on $$platform with Python $$python."; exit 1; }; \
	done; done
