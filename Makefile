PYTHON ?= python3
# Set QUARTO=no to skip the one attempt to install Quarto.
QUARTO ?= try
# Set SIONNA=no to keep `make bench` from installing Sionna and PyTorch.
SIONNA ?= try

VENV := .venv
CONSTRAINTS := constraints.txt
BIN := $(VENV)/$(if $(filter Windows_NT,$(OS)),Scripts,bin)
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint $(CONSTRAINTS)
PYTEST := OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist worksteal
STUDY := --baselines --snr -2:8,10,12,14 --max-frames 1e7

.PHONY: help install quarto report test test-slow test-lowest lint bench

help: ## List these targets
	@sed -n 's/^\([a-z-]*\):.*## /make \1: /p' Makefile

install: $(VENV)/installed ## Install fcc into .venv

quarto: $(if $(filter no,$(QUARTO)),,$(VENV)/sought-quarto) ## Try once to install Quarto, from PyPI or conda-forge

report: $(VENV)/installed quarto ## Ingest k = 2 and k = 3, and write report.html
	$(BIN)/fcc ingest --k 2 --select all $(STUDY)
	$(BIN)/fcc ingest --k 3 $(STUDY)
	$(BIN)/fcc report

test: $(VENV)/installed-dev ## Run the tests, but for the slow ones
	$(PYTEST) -m "not slow"

test-slow: $(VENV)/installed-dev ## Run the slow tests: stress, the cluster, the docs and long sweeps
	$(PYTEST) -m slow

test-lowest: ## Run the tests on the least versions allowed, in .venv-lowest
	$(MAKE) test test-slow VENV=.venv-lowest CONSTRAINTS=constraints-lowest.txt

lint: $(VENV)/installed-dev ## Check the style, the types and the order of imports
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo

bench: $(VENV)/installed-dev $(if $(filter no,$(SIONNA)),,.venv-sionna/tried) ## Measure speed against NumPy, komm, Sionna, AFF3CT and release 0.4.0
	$(PIP) --requirement benchmarks/requirements.txt
	SIONNA_PYTHON=$(if $(filter no,$(SIONNA)),absent,.venv-sionna/bin/python) $(BIN)/python -m benchmarks

.venv-sionna/tried:
	$(PYTHON) -m venv .venv-sionna
	.venv-sionna/bin/python -m pip install --quiet --requirement benchmarks/requirements-sionna.txt \
		|| { rm .venv-sionna/bin/python; echo "Sionna did not install, so it is left out."; }
	@touch $@

$(VENV)/pyvenv.cfg:
	$(PYTHON) -m venv $(VENV)

$(VENV)/installed: pyproject.toml $(CONSTRAINTS) | $(VENV)/pyvenv.cfg
	$(PIP) --editable .
	@touch $@

$(VENV)/installed-dev: $(VENV)/installed
	$(PIP) --editable '.[dev]'
	@touch $@

$(VENV)/sought-quarto: | $(VENV)/installed
	@sh scripts/install-quarto $(VENV) $(PIP) --editable '.[quarto]'
	@touch $@
