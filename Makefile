PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin

.PHONY: demo test app bench lint docs

demo: $(VENV)/.ready
	$(BIN)/swaynet demo --out out

test: $(VENV)/.ready
	$(BIN)/python -m pytest -n 2 --dist loadgroup $(TESTS)

app: $(VENV)/.ready
	$(BIN)/swaynet serve

bench: $(VENV)/.ready
	$(BIN)/python -m benchmarks $(BENCH)

docs: $(VENV)/.ready
	$(BIN)/mkdocs build

lint: $(VENV)/.ready
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

$(VENV)/.ready: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@
