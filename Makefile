# Every target sets up what it needs. QGIS's Python is Debian's own, whatever `python3` is on the PATH.
VENV ?= .venv
BIN := $(VENV)/bin
READY := $(VENV)/.ready
SOURCE := __init__.py __main__.py oldnames.py plugin.py core processing ui
export QT_QPA_PLATFORM ?= offscreen

.PHONY: demo test test-trixie lint benchmark reference zip clean

demo: $(READY)
	$(BIN)/dikescan demo demo

test: lint
	$(BIN)/pytest $(ARGS)

TREE ?= build/trixie
test-trixie:
	sh tools/trixie.sh $(TREE)

# mypy wants the package in a folder of its own name. QGS202 goes by a method's name alone, and so trips on Qt's own.
lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	cd $(VENV)/source && ../bin/mypy --config-file $(CURDIR)/pyproject.toml -p dikescan
	$(BIN)/bandit -q -r $(SOURCE)
	$(BIN)/flake8 --select=QGS --ignore=QGS202 $(SOURCE)

benchmark: $(READY)
	$(BIN)/pytest -s -q -o python_files='bench_*.py' tests/benchmarks $(ARGS)

reference: $(READY)
	$(BIN)/python -P tools/reference.py
	$(BIN)/python -P tools/template.py
	$(BIN)/python -P tools/translations.py

zip: $(READY)
	$(BIN)/python -P tools/package.py dist

clean:
	rm -rf $(VENV) build demo dist

$(READY): tools/setup.sh tools/requirements.txt
	sh tools/setup.sh $(VENV)
	touch $@
