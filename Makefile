PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --constraint constraints.txt --editable
IN_PARALLEL := --numprocesses 2 --dist worksteal

# The guards of the release run every command, and so reach every dependency.
QUICK := tests/released tests/cli tests/present/plots/test_fonts.py tests/files/formats/test_formats.py
# The solver interprets JAX's traced programs, and stores its compiled ones. Any release may change either.
ON_JAX := tests/solve tests/engine/kernels tests/test_reference.py tests/tasks/test_mixture.py

# The newest JAX needs Python 3.12 or later. This takes the first that runs, from the PATH or from pyenv.
PYENV_PYTHONS = $(wildcard $(patsubst %,$(or $(PYENV_ROOT),$(HOME)/.pyenv)/versions/%*/bin/python,3.13 3.12))
NEWEST_PYTHON ?= $(shell for python in $(PYTHON) python3.13 python3.12 $(PYENV_PYTHONS); do \
	$$python -c 'import sys; sys.exit(sys.version_info < (3, 12))' 2>/dev/null && echo $$python && break; done)

.PHONY: demo test test-slow test-lowest test-newest lint docs bench

demo: $(VENV)/has-fpjax
	rm -rf demo
	$(BIN)/fpjax screen screens/common.toml -o demo/screen
	$(BIN)/fpjax report demo/screen -o demo/report.html

test: $(VENV)/has-dev
	$(BIN)/pytest $(IN_PARALLEL) -m "not slow"

test-slow: $(VENV)/has-dev
	$(BIN)/pytest $(IN_PARALLEL) -m slow

test-lowest: $(VENV)-lowest/ready
	$(VENV)-lowest/bin/pytest $(QUICK)

test-newest:
	$(or $(NEWEST_PYTHON),$(error No Python 3.12 or later was found: make test-newest PYTHON=/path/to/python)) -m venv --clear $(VENV)-newest
	$(VENV)-newest/bin/python -m pip install --quiet --editable '.[cluster]' hypothesis pytest pytest-xdist
	$(VENV)-newest/bin/python -c 'import jax; print("JAX", jax.__version__)'
	$(VENV)-newest/bin/pytest $(IN_PARALLEL) $(QUICK) $(ON_JAX)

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
