PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
KERNELS := $(shell find dfvs_break -path '*/kernels/*' \( -name '*.py' -o -name '*.pxd' \))

.PHONY: setup kernels demo test test-all test-asan lint clean

$(VENV)/.installed: pyproject.toml setup.py
	test -x $(BIN)/pip || $(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --upgrade "pip>=25.1" "setuptools>=77" "cython>=3.1"
	$(BIN)/python -m pip install --quiet --no-build-isolation --editable .
	touch $@ $(VENV)/.kernels

$(VENV)/.tools: $(VENV)/.installed
	$(BIN)/python -m pip install --quiet --group dev
	touch $@

# A stale compiled module would hide edits to its source.
$(VENV)/.kernels: $(KERNELS) | $(VENV)/.installed
	$(BIN)/python setup.py --quiet build_ext --inplace
	touch $@

kernels: $(VENV)/.installed $(VENV)/.kernels

setup: $(VENV)/.tools kernels

demo: kernels
	$(BIN)/dfvs-break imports examples/shop/src --fail-on never

test: setup
	$(BIN)/python -m pytest -n auto -m "not slow"

test-all: setup
	$(BIN)/python -m pytest -n auto

# The kernels check no bounds. TESTS narrows the run, as in `make test-asan TESTS=tests/engine`.
test-asan: $(VENV)/.tools
	.ci/asan $(abspath $(BIN))/python $(TESTS)

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/dfvs-break imports --no-cache

clean:
	rm -rf build dist $(VENV) *.egg-info
	find dfvs_break -name '*.so' -delete
