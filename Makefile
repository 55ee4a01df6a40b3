ifeq ($(OS),Windows_NT)
PYTHON ?= python
SCRIPTS := Scripts
else
PYTHON ?= python3
SCRIPTS := bin
endif
PROFILE ?= default
VENV := .venv
BIN := $(VENV)/$(SCRIPTS)
READY := $(VENV)/.ready
RUN_FLAGS = --profile $(PROFILE) $(if $(SOLVER),--solver $(SOLVER)) $(if $(WORKERS),--workers $(WORKERS)) \
	$(if $(OUT),--out "$(OUT)") $(if $(ONLY),--only $(ONLY)) $(if $(SCHEDULER),--scheduler "$(SCHEDULER)") \
	$(if $(TIME_LIMIT),--time-limit $(TIME_LIMIT)) $(if $(INSTANCES),--instances "$(INSTANCES)") \
	$(if $(FORCE),--force)
SOAK = -m tests.soak.run $(if $(CASES),--cases $(CASES)) $(if $(WORKERS),--workers $(WORKERS)) \
	$(if $(SOLVER),--solver $(SOLVER))

.PHONY: help install data table4 heuristics warmstart bounds cuts variants benchmark flexible rows trucks gelareh schedules routing docs quick test extras lint fuzz soak speed

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z0-9]+:.*## / { printf "  make %-11s %s\n", $$1, $$2 }' Makefile
	@echo "Experiments take PROFILE=, SOLVER=, TIME_LIMIT=, INSTANCES=, WORKERS=, SCHEDULER=, OUT=, ONLY= and FORCE=1."

$(READY): pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(None if sys.version_info >= (3, 11) else "Python 3.11+ is needed: set PYTHON=")'
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable ".[cluster,dev]"
	@touch $@

install: $(READY) ## Create .venv with the package and its tools

data: $(READY) ## Download the literature's instances
	$(BIN)/crossdock data fetch

table4: $(READY) ## Compare the formulations: chapter 4 of the thesis (PROFILE=default|standard|seeds|overnight|paper)
	$(BIN)/crossdock run $@ $(RUN_FLAGS)

heuristics: $(READY) ## The tabu searches' tables (PROFILE=default|standard|full)
	$(BIN)/crossdock run $@ $(RUN_FLAGS)

warmstart: $(READY) ## Measure what a warm start does for M20
	$(BIN)/crossdock run $@ $(RUN_FLAGS)

bounds: $(READY) ## Compare the lower bounds on all 99 instances
	$(BIN)/crossdock run $@ $(RUN_FLAGS)

cuts: $(READY) ## Measure the built-in separators, at the root and in the tree
	$(BIN)/crossdock run $@ $(RUN_FLAGS)

variants: $(READY) ## The shipped variants on a large dock, and the hybrid lns
	$(BIN)/crossdock run $@ $(RUN_FLAGS)

benchmark: $(READY) ## Our methods against the papers' (PROFILE=default|full)
	$(BIN)/crossdock run $@ $(RUN_FLAGS)

flexible: $(READY) ## Terminals with doors for either direction, and with destinations that split
	$(BIN)/crossdock run $@ $(RUN_FLAGS)

rows: $(READY) ## The row layout benchmark beside its published values (PROFILE=default|full)
	$(BIN)/crossdock run $@ $(RUN_FLAGS)

trucks: $(READY) ## Trucks with time windows: Daquin et al.'s comparisons (PROFILE=default|standard|full)
	$(BIN)/crossdock run $@ $(RUN_FLAGS)

gelareh: $(READY) ## Trucks with optional transfers, beside the published optima of Gelareh's model
	$(BIN)/crossdock run $@ $(RUN_FLAGS)

schedules: $(READY) ## Trucks that may wait, beside the published costs of Yang et al. (PROFILE=default|seeds)
	$(BIN)/crossdock run $@ $(RUN_FLAGS)

routing: $(READY) ## Routing and scheduling: Yazdani et al.'s tables (PROFILE=default|standard|full)
	$(BIN)/crossdock run $@ $(RUN_FLAGS)

$(VENV)/.docs: $(READY)
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable ".[docs]"
	@touch $@

docs: $(VENV)/.docs ## Build the manual into site/
	$(BIN)/python -m docs.builder

quick: $(READY) ## Run the tests that are marked quick, with one of each family of methods
	$(BIN)/python -m pytest -q -n 2 --dist loadgroup -m quick

test: $(READY) ## Run the tests; those on real instances need CROSSDOCK_DATA
	$(BIN)/python -m pytest -q -n 2 --dist loadgroup -m "not extras"

extras: $(READY) ## Run the tests that need other solvers, Dask, Chromium or LaTeX, as far as those are installed
	$(BIN)/python -m pytest -q -n 2 --dist loadgroup -m extras

lint: $(READY) ## Run ruff, mypy and import-linter
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

fuzz: $(READY) ## Feed the readers damaged files for five minutes, within 4 GB
	ulimit -v 4000000 && OPENBLAS_NUM_THREADS=1 $(BIN)/python -m tests.fuzz.run 300

soak: $(READY) ## Test every exact method and bound against exhaustive search (CASES=10000, SOLVER=)
	$(BIN)/python $(SOAK)
	$(BIN)/python -m tests.soak.run --problem bounds --cases 1000
	$(BIN)/python -m tests.soak.run --problem variants --cases 1000
	$(BIN)/python -m tests.soak.run --problem volumes --cases 1000
	$(BIN)/python -m tests.soak.run --problem schedule --cases 1000

speed: $(READY) ## Measure start-up, model building, reading, the cut loop, growth with size, time limits, and the runner
	@$(BIN)/python -m benchmarks
