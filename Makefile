PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint

demo: .venv/.installed
	$(BIN)/tieout review samples/mpd-2022.txt -o out/mpd-2022
	@echo
	$(BIN)/tieout review samples/bhd-2024.txt --prior samples/bhd-2023.txt -o out/bhd-2024
	@echo
	$(BIN)/tieout review samples/form1-example.txt --form1 samples/form1-example.csv -o out/form1-example

test: .venv/.installed
	$(BIN)/python -m pytest $(PYTEST_ARGS)

# mypy needs the package's folder to be named like the package, and a checkout can have any name.
lint: .venv/.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	mkdir -p .venv/typing && ln -sfn "$(CURDIR)" .venv/typing/tieout
	cd .venv/typing && ../bin/mypy --config-file ../../pyproject.toml -p tieout
	$(BIN)/lint-imports

.venv/.installed: pyproject.toml
	$(PYTHON) -c "import sys; sys.exit(sys.version_info < (3, 11) and 'tieout needs Python 3.11 or later')"
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[dev]"
	$(BIN)/python -m compileall -q *.py archive extract model reconcile report
	touch $@
