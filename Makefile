# A front for CMake and the scripts. `make help` lists the targets.
BUILD ?= build
JOBS ?= $(shell nproc 2>/dev/null || echo 2)
# On Debian and Ubuntu, the Python that the installed packages belong to.
PYTHON ?= $(if $(wildcard /etc/debian_version),/usr/bin/python3,python3)
FUZZ_SECONDS ?= 60

need = @scripts/install-packages.sh
# The generator named in the environment counts only for a new build tree.
cmake = env CMAKE_GENERATOR="$$(command -v ninja >/dev/null && echo Ninja || echo Unix Makefiles)" \
	cmake --log-level=WARNING
configure = scripts/quietly.sh Configuring $(BUILD)/configure.log \
	$(cmake) -S . -B $(BUILD) $(CMAKE_FLAGS)
configure_all = $(configure) -DREGSUM_TESTS=ON -DREGSUM_PYTHON_MODULE=ON \
	-DREGSUM_TEST_PYTHON="$$(command -v $(PYTHON))" -DPython_EXECUTABLE="$$(command -v $(PYTHON))"
compile = scripts/quietly.sh 'Compiling, with a log in $(BUILD)/compile.log' $(BUILD)/compile.log \
	cmake --build $(BUILD) --parallel $(JOBS)
step = @printf '\n== %s\n'
regsum = $(BUILD)/bin/regsum
bench = $(BUILD)/bin/regsum-bench
out = $(BUILD)/run
tutorials = two_stream vortex_sheet trap galaxy
# Runs a command with its output in $(out)/$(1).log, and shows the last line, or all if it fails.
# A terminal still gets the progress bar.
logged = @log=$(out)/$(1).log; : >$$log; \
	if ([ -t 2 ] || exec 2>>$$log; $(2) >>$$log); then tail -n 1 $$log; else cat $$log; exit 1; fi

export REGSUM_BUILD_DIR = $(abspath $(BUILD))
export REGSUM_PYTHON = $(PYTHON)
export PYTHONDONTWRITEBYTECODE = 1

.PHONY: programs run tutorials test test-install wheel lint results peers paper fuzz clean help
.PHONY: everything plotting
.NOTPARALLEL:

programs: ## Build regsum and regsum-bench into build/bin
	$(need) build
	@$(configure)
	@$(compile) --target regsum_program regsum_bench

run: plotting programs ## Validate, tune, integrate an example, benchmark and write the report
	@mkdir -p $(out)
	$(step) '1/4 Validating every variant against the reference'
	$(call logged,validate,$(regsum) validate)
	$(step) '2/4 Tuning for this machine'
	$(call logged,tune,$(regsum) tune --quick)
	$(step) '3/4 Integrating a star cluster with the fastest variant'
	@$(PYTHON) examples/plummer.py 2048 >$(out)/cluster.csv
	@$(regsum) run $(out)/cluster.csv --dim 3 --order 10 --eps 0.02 --gravity 1 \
		--time 0.1 --steps 100 -o $(out)/cluster-final.csv
	$(step) '4/4 Racing the variants'
	@$(bench) --suite quick -o $(out)/benchmark.json --report $(abspath $(out))/report.html

tutorials: $(addprefix tutorial-,$(tutorials)) ## Run them all; tutorial-galaxy and the like run one

tutorial-%: examples/tutorials/%.py plotting programs
	$(need) $(if $(filter galaxy,$*),snapshots)
	@mkdir -p $(BUILD)/tutorials/$*
	@cd $(BUILD)/tutorials/$* && $(PYTHON) $(abspath $<)

test: everything ## Run the tests
	ctest --test-dir $(BUILD) --parallel $(JOBS) --output-on-failure --no-tests=error

test-install: everything ## Test the install tree, CMake, pkg-config, CPack and pip from outside
	$(need) clang venv wheel packaging
	$(PYTHON) -m pytest -q tests/install

wheel: ## Build a wheel that stands alone, into dist/
	$(need) build venv wheel
	python/wheel.sh $(PYTHON) $(BUILD) dist

lint: ## Check the format, lint and types of all code
	$(need) build plots test clang venv lint
	@$(configure_all)
	@scripts/lint.sh $(BUILD) $(PYTHON)

results: plotting programs ## Tune, run the full sweep, and record it in results/ and plots/
	$(regsum) tune --quick
	$(bench) --suite full -o $(BUILD)/full.json
	$(PYTHON) -m plots record $(BUILD)/full.json

peers: plotting ## Race other codes. PEERS passes options, as in PEERS='--only gromacs'
	$(need) venv
	@$(configure)
	@$(compile) --target regsum_shared
	$(PYTHON) -m bench.peers --build $(BUILD) $(PEERS)

paper: plotting programs ## Redo the paper's tables and figures, into results/ and plots/
	$(PYTHON) -m paper --regsum $(regsum)

fuzz: ## Fuzz each file reader for FUZZ_SECONDS
	$(need) build test clang
	@$(cmake) --preset fuzz -DREGSUM_FUZZ_SECONDS=$(FUZZ_SECONDS)
	cmake --build build-fuzz --parallel $(JOBS) --target fuzz

clean: ## Remove the build trees
	rm -rf $(BUILD) $(addprefix build-,aarch64 clang conda doubles fuzz macos races sanitize)

help: ## List the targets
	@awk -F':.*## ' '/^[a-z-]+:.*## / { printf "make %-13s %s\n", $$1, $$2 }' Makefile

everything:
	$(need) build plots test
	@$(configure_all)
	@$(compile)

plotting:
	$(need) build plots
