PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/.installed

.PHONY: install book test bench reference outputs constraints

install: $(INSTALLED)

$(INSTALLED): pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable '.[study,test]'
	touch $@

book: install
	$(BIN)/reproduce book

test: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/pytest tests notebooks --nbval --nbval-current-env

bench: install
	$(BIN)/reproduce bench

# Stores the full-size trials in data/results. NOTEBOOKS="motion ..." limits this and the next.
reference: install
	$(BIN)/python -m reproduce.study.refresh reference $(NOTEBOOKS)

# Stores in each notebook the outputs that nbval compares with.
outputs: install
	$(BIN)/python -m reproduce.study.refresh outputs $(NOTEBOOKS)

# Needs uv on the PATH.
constraints:
	uv pip compile pyproject.toml --all-extras --universal --python-version 3.11 \
		--no-emit-index-url --no-annotate --custom-compile-command 'make constraints' \
		--quiet -o constraints.txt
