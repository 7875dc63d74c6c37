PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready

.PHONY: book test lint refresh bench lock

book: $(READY)
	$(BIN)/epilib book

test: $(READY)
	$(BIN)/pytest -n 2 --dist loadfile --nbval --nbval-current-env tests notebooks

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/check-jsonschema --builtin-schema vendor.github-workflows .github/workflows/*.yml
	$(BIN)/check-jsonschema --builtin-schema vendor.citation-file-format CITATION.cff

refresh: $(READY)
	$(BIN)/epilib refresh

bench: book
	$(BIN)/python -m benchmarks

# Needs uv. Its own lock file would record registry addresses; this one does not.
lock:
	uv pip compile --quiet --universal --python-version 3.11 --all-extras --no-header \
		--no-annotate pyproject.toml -o requirements.lock

$(READY): requirements.lock pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --requirement requirements.lock
	$(BIN)/python -m pip install --quiet --no-deps --no-build-isolation --editable .
	touch $@
