# Every target sets up what it needs in .venv. It takes Python 3.11+ and Rust 1.89+.
PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/pip install --quiet --disable-pip-version-check
export VIRTUAL_ENV := $(CURDIR)/.venv
export PATH := $(CURDIR)/$(BIN):$(PATH)
export PYO3_PYTHON := $(CURDIR)/.venv/bin/python
# Cargo would otherwise look for the job server of a parallel make, which is closed to it.
unexport MAKEFLAGS MFLAGS
OLDEST_TESTS := tests/reading tests/test_cli.py tests/test_docs.py tests/test_presentation.py \
	tests/test_hard_inputs.py tests/estimation/test_foreign_fits.py -k "not reference_pages"

.PHONY: demo extension build test test-rust test-python test-oldest lint lint-rust lint-python \
	bench surfaces docs wheel record-release

# The verdict needs no plot, no statsmodels and no SciPy.
demo: .venv/demo-packages extension
	@$(BIN)/python -m fccm_rs trend --example nelson-plosser --column gnp.r --log

$(BIN)/maturin:
	@echo "Setting up .venv" >&2
	@$(PYTHON) -m venv .venv
	@$(PIP) maturin

.venv/demo-packages: $(BIN)/maturin
	@$(PIP) --no-compile lazy-loader numpy pandas typer
	@touch $@

# Builds the extension in place, and installs none of the dependencies.
extension: $(BIN)/maturin
	@echo "Building the Rust core" >&2
	@$(PIP) --no-deps --no-build-isolation --editable .

.venv/dev-packages .venv/bench-packages: .venv/%-packages: pyproject.toml $(BIN)/maturin
	$(PIP) --no-build-isolation --editable ".[$*]"
	@touch $@

build: .venv/dev-packages extension

test: test-rust test-python

# With the extension's packages selected, Cargo reuses the core that it compiled for the extension.
test-rust: build
	cargo test --release --workspace --exclude fccm-benches

test-python: build
	$(BIN)/pytest --numprocesses auto --dist worksteal

.venv/oldest-packages: pyproject.toml $(BIN)/maturin
	$(PYTHON) -m venv .venv/oldest
	.venv/oldest/bin/pip install --quiet --disable-pip-version-check --no-compile \
		$$($(BIN)/python tools/oldest.py) hypothesis openpyxl polars pytest pytest-xdist
	@touch $@

# What leans on other libraries, with the lowest version of each that pyproject.toml allows.
# The warnings let through are those that old libraries draw from their own newer dependencies.
test-oldest: .venv/oldest-packages extension
	PYTHONPATH=python .venv/oldest/bin/pytest --numprocesses auto $(OLDEST_TESTS) \
		-W ignore::DeprecationWarning -W "ignore:Dtype inference:FutureWarning"

lint: lint-rust lint-python

lint-rust: $(BIN)/maturin
	cargo fmt --all --check
	cargo clippy --workspace --all-targets -- -D warnings

lint-python: build
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	$(BIN)/python tools/check_api.py
	$(BIN)/python -m mypy.stubtest fccm_rs._core --mypy-config-file pyproject.toml

bench: .venv/bench-packages extension
	$(BIN)/python benches/speed.py

surfaces: build
	$(BIN)/python tools/make_surfaces.py
	$(MAKE) extension

docs: build
	MPLBACKEND=Agg $(BIN)/python tools/make_docs.py

wheel: $(BIN)/maturin
	$(BIN)/maturin build --release --strip --out dist

# make record-release COMMIT=...: from then on, lint and test hold the code to that commit.
record-release: .venv/dev-packages
	$(BIN)/python tools/record_release.py $(COMMIT)
