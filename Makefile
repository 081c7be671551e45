PYTHON ?= python3
BIN := .venv/bin
# The test tools are installed without bytecode, which is quicker, so what is used must be kept on first import.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run test compile lint bench

run: .venv/.runtime
	$(BIN)/python -m facloc app

test: .venv/.dev compile
	$(BIN)/python -m pytest -n 2 --dist loadgroup

compile: .venv/.dev
	$(BIN)/python -c "from facloc.solvers.warm_up import warm_up; warm_up(print)"

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# `make bench ONLY="speed dashboard"` runs some of them. DATA is the folder of public instances.
bench: .venv/.dev
	$(BIN)/python -m pip install -q -r benchmarks/requirements.txt
	$(BIN)/python -m benchmarks $(if $(DATA),--data $(DATA)) $(ONLY)

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.runtime: requirements.txt | $(BIN)/python
	$(BIN)/python -m pip install -q -r requirements.txt
	touch $@

.venv/.dev: requirements.txt requirements-dev.txt | $(BIN)/python
	$(BIN)/python -m pip install -q --no-compile -r requirements-dev.txt
	touch $@ .venv/.runtime
