PYTHON ?= python3
BIN := .venv/bin

.PHONY: setup demo test lint bench lock

setup: .venv/installed

.venv/installed: pyproject.toml requirements.lock
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --constraint requirements.lock --editable '.[dev]'
	touch $@

demo: setup
	$(BIN)/cmms serve --demo $(if $(PORT),--port $(PORT))

test: setup
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 $(ARGS)

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: setup
	$(BIN)/python -m benchmarks.weibull_fit

lock: setup
	$(BIN)/python -m pip freeze --exclude-editable > requirements.lock
