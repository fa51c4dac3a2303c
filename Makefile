# Every target installs what it needs into .venv. Nothing but Python 3.11+ and make is required.

VENV := .venv
BIN := $(VENV)/bin
IS_RECENT := import sys; sys.exit(sys.version_info < (3, 11))
PYTHON ?= $(shell for name in python3 python3.13 python3.12 python3.11 python; do \
	$$name -c '$(IS_RECENT)' 2>/dev/null && echo $$name && break; done)

.PHONY: help demo serve test lint install clean

help:
	@echo "make demo     start the service, count an example graph, show the result"
	@echo "make serve    run the service on http://127.0.0.1:8000 (ARGS='--port 9000')"
	@echo "make test     run the tests (ARGS='-m slow' for the long ones)"
	@echo "make lint     run ruff, mypy and import-linter"
	@echo "make install  put the command in $(BIN)/subcensus"
	@echo "make clean    remove $(VENV)"

demo: install
	@$(BIN)/python examples/demo.py

serve: install
	@exec $(BIN)/subcensus serve $(ARGS)

test: $(VENV)/installed-dev
	$(BIN)/python -m pytest $(ARGS)

lint: $(VENV)/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo --no-cache

install: $(VENV)/installed

clean:
	rm -rf $(VENV)

$(VENV)/installed: pyproject.toml | $(BIN)/pip
	@echo "Installing subcensus into $(VENV)"
	@$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	@touch $@

$(VENV)/installed-dev: pyproject.toml | $(BIN)/pip
	@echo "Installing subcensus and its test tools into $(VENV)"
	@$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[dev]'
	@touch $@ $(VENV)/installed

# Debian and Ubuntu ship Python without the part of venv that installs pip; their own pip can.
$(BIN)/pip:
	@test -n "$(PYTHON)" || \
		{ echo "subcensus needs Python 3.11 or later; name one with make PYTHON=..." >&2; exit 1; }
	@$(PYTHON) -m venv $(VENV) >/dev/null 2>&1 || \
		{ $(PYTHON) -m venv --without-pip $(VENV) && \
		  $(PYTHON) -m pip --quiet --python $(BIN)/python install pip; } || \
		{ echo "$(PYTHON) cannot make a virtual environment; install python3-venv" >&2; exit 1; }
