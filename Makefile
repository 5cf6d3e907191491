PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --constraint constraints.txt --editable

# The guards of the release run every command, and so reach every dependency.
QUICK := tests/released tests/cli tests/present/plots/test_fonts.py tests/files/formats/test_formats.py

.PHONY: demo test test-slow test-lowest test-newest lint docs bench

demo: $(VENV)/has-fpjax
	rm -rf demo
	$(BIN)/fpjax screen screens/common.toml -o demo/screen
	$(BIN)/fpjax report demo/screen -o demo/report.html

test: $(VENV)/has-dev
	$(BIN)/pytest --numprocesses 2 --dist worksteal -m "not slow"

test-slow: $(VENV)/has-dev
	$(BIN)/pytest --numprocesses 2 --dist worksteal -m slow

test-lowest: $(VENV)-lowest/ready
	$(VENV)-lowest/bin/pytest $(QUICK)

# The newest JAX needs a recent Python: make test-newest PYTHON=python3.13
test-newest:
	$(PYTHON) -m venv --clear $(VENV)-newest
	$(VENV)-newest/bin/python -m pip install --quiet --editable '.[cluster]' hypothesis pytest
	$(VENV)-newest/bin/pytest $(QUICK)

lint: $(VENV)/has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

docs: $(VENV)/has-docs
	$(BIN)/mkdocs build

bench: $(VENV)/has-bench
	$(BIN)/python bench/speed.py

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "fpjax needs Python 3.11+: make PYTHON=python3.12")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/has-fpjax: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) .
	@touch $@

$(VENV)/has-%: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) '.[$*]'
	@touch $@

$(VENV)-lowest/ready: pyproject.toml constraints-lowest.txt
	$(PYTHON) -m venv --clear $(@D)
	$(@D)/bin/python -m pip install --quiet --constraint constraints-lowest.txt --editable '.[cluster]' hypothesis pytest
	@touch $@
