PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
# Where Python may keep what it compiles on import, pip need not compile all that it installs.
INSTALL = $(BIN)/python -m pip install --quiet $(if $(PYTHONDONTWRITEBYTECODE),,--no-compile) -e
PYTEST = PYTHONDONTWRITEBYTECODE= $(BIN)/python -m pytest -n 2 --dist loadgroup

.PHONY: demo test test-all app bench lint docs

demo: $(VENV)/.has-swaynet
	$(BIN)/swaynet demo --out out

app: $(VENV)/.has-swaynet
	$(BIN)/swaynet serve

test: $(VENV)/.has-test
	$(PYTEST) -m "not slow" $(TESTS)

test-all: $(VENV)/.has-test
	$(PYTEST) $(TESTS)

bench: $(VENV)/.has-test
	$(BIN)/python -m benchmarks $(BENCH)

docs: $(VENV)/.has-docs
	NO_MKDOCS_2_WARNING=1 $(BIN)/mkdocs build

lint: $(VENV)/.has-lint $(VENV)/.has-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

$(VENV)/.has-swaynet: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(INSTALL) .
	touch $@

# One of the extras in pyproject.toml.
$(VENV)/.has-%: $(VENV)/.has-swaynet
	$(INSTALL) ".[$*]"
	touch $@
