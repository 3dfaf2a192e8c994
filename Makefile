PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: setup kernels demo test test-all lint clean

$(VENV)/.installed: pyproject.toml setup.py
	test -x $(BIN)/python || $(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --upgrade "pip>=25.1" "setuptools>=77" "cython>=3.1"
	$(BIN)/python -m pip install --quiet --no-build-isolation --editable .
	touch $@

$(VENV)/.tools: $(VENV)/.installed
	$(BIN)/python -m pip install --quiet --group dev
	touch $@

# A stale compiled module would hide edits to its source.
kernels: $(VENV)/.installed
	@$(BIN)/python setup.py --quiet build_ext --inplace

setup: $(VENV)/.tools kernels

demo: kernels
	$(BIN)/dfvs-break imports examples/shop/src --fail-on never

test: setup
	$(BIN)/python -m pytest -n auto -m "not slow"

test-all: setup
	$(BIN)/python -m pytest -n auto

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/dfvs-break imports --no-cache

clean:
	rm -rf build dist $(VENV) *.egg-info
	find dfvs_break -name '*.so' -delete
