PYTHON ?= python3
NEWEST ?= 3.14
OLDEST ?= 3.11
BIN := .venv/bin
READY := .venv/.ready
INSTALL := $(BIN)/python -m pip install --quiet
COMPILE := uv pip compile --quiet --no-header --no-annotate --no-python-downloads
LOCK := $(COMPILE) --universal --python-version 3.11 pyproject.toml --group build --extra book

.PHONY: book pdf test quick lab lint refresh audit bench newest oldest lock wheels

book: $(READY)
	$(BIN)/epilib book

# It needs Chromium or Chrome.
pdf: book .venv/.dev
	$(BIN)/python -m epitools.site.pdf book/_build/html book/_build/book.pdf

test: .venv/.dev
	$(BIN)/pytest -n 2 --dist loadfile --nbval --nbval-current-env tests notebooks
	$(BIN)/pytest -n 2 --doctest-modules epilib epitools

quick: .venv/.dev
	$(BIN)/pytest -n 2 -m "not slow" tests

lab: .venv/.lab
	$(BIN)/jupyter lab --ServerApp.root_dir=. --LabApp.default_url=/lab/tree/notebooks $(LAB_OPTIONS)

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/check-jsonschema --builtin-schema vendor.github-workflows .github/workflows/*.yml
	$(BIN)/check-jsonschema --builtin-schema vendor.citation-file-format CITATION.cff

refresh: $(READY)
	$(BIN)/python data/scripts/forecast_contest.py
	$(BIN)/epilib refresh
	$(BIN)/python .github/readme_picture.py

# Up to half an hour on two cores. It leaves the checkout as it is, and needs the external data.
audit: $(READY)
	$(BIN)/python -m tests.audit
	$(BIN)/python -m tests.audit.play

bench: book .venv/.dev .venv/.bench
	$(BIN)/python -m tests.benchmarks

# The next four need uv. NEWEST and OLDEST name a Python, by its version or its path.
newest:
	.ci/versions newest "$(NEWEST)"

oldest:
	.ci/versions oldest "$(OLDEST)"

# uv's own lock file would record registry addresses; these locks do not.
lock:
	$(LOCK) -o requirements/book.lock
	$(LOCK) --extra dev --constraint requirements/book.lock -o requirements/dev.lock
	$(LOCK) --extra lab --constraint requirements/dev.lock -o requirements/lab.lock
	$(LOCK) --extra bench --constraint requirements/dev.lock -o requirements/bench.lock

wheels:
	@for platform in x86_64-manylinux_2_28 windows x86_64-apple-darwin aarch64-apple-darwin; do \
	  for python in 3.11 3.12 3.13; do \
	    $(COMPILE) --only-binary :all: --python-platform $$platform --python-version $$python \
	      requirements/book.lock requirements/dev.lock requirements/lab.lock >/dev/null || exit 1; \
	    echo "Wheels alone suffice: $$platform, Python $$python"; \
	  done; \
	done

$(READY): requirements/book.lock pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(INSTALL) --requirement requirements/book.lock
	$(INSTALL) --no-deps --no-build-isolation --editable .
	touch $@

.venv/.dev .venv/.lab .venv/.bench: .venv/.%: requirements/%.lock $(READY)
	$(INSTALL) --requirement $<
	touch $@
