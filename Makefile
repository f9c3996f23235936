PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/.installed

.PHONY: install book test bench reference constraints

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
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable '.[jax]'
	$(BIN)/reproduce bench

# Reruns the chapters at full size, and stores their trials and their notebooks' outputs.
reference: install
	$(BIN)/python -m reproduce.study.reference $(NOTEBOOKS)

# Needs uv on the PATH.
constraints:
	uv pip compile pyproject.toml --all-extras --universal --python-version 3.11 \
		--no-emit-index-url --no-annotate --custom-compile-command 'make constraints' \
		--quiet -o constraints.txt
