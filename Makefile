# Every target sets up what it needs in .venv. It takes Python 3.11+ and Rust 1.89+.
PYTHON ?= python3
BIN := .venv/bin
export VIRTUAL_ENV := $(CURDIR)/.venv
export PYO3_PYTHON := $(CURDIR)/.venv/bin/python

.PHONY: demo build test lint bench surfaces docs wheel

demo: build
	$(BIN)/fccm trend --example nelson-plosser --column gnp.r --log

$(BIN)/maturin:
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet maturin

build: $(BIN)/maturin
	$(BIN)/maturin develop --release --quiet --extras dev

test: build
	cargo test --release --package fccm-core
	cargo run --release --quiet --package fccm-core --example trend
	$(BIN)/pytest --numprocesses auto

lint: build
	cargo fmt --all --check
	cargo clippy --workspace --all-targets -- -D warnings
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/python tools/check_api.py
	$(BIN)/python -m mypy.stubtest fccm_rs._core --mypy-config-file pyproject.toml

bench: $(BIN)/maturin
	$(BIN)/maturin develop --release --quiet --extras bench
	$(BIN)/python benches/speed.py

surfaces: build
	$(BIN)/python tools/make_surfaces.py

docs: build
	MPLBACKEND=Agg $(BIN)/python tools/make_docs.py

wheel: $(BIN)/maturin
	$(BIN)/maturin build --release --strip --out dist
