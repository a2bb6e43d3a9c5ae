# Every target sets up what it needs. QGIS's Python is Debian's own, whatever `python3` is on the PATH.
VENV ?= .venv
BIN := $(VENV)/bin
SOURCE := __init__.py __main__.py oldnames.py plugin.py core notebook processing ui
export QT_QPA_PLATFORM ?= offscreen

.PHONY: demo test test-trixie lint benchmark reference zip clean

demo: $(VENV)/.demo
	$(BIN)/dikescan demo demo

# A process for each core, so none needs threads for its matrices. ARGS="-n 0" runs the tests in one.
test: lint
	OMP_NUM_THREADS=1 $(BIN)/pytest -n logical --maxprocesses 4 --dist worksteal $(ARGS)

TREE ?= build/trixie
test-trixie:
	sh tools/trixie.sh $(TREE)

# mypy wants the package in a folder of its own name. QGS202 goes by a method's name alone, and so trips on Qt's own.
lint: $(VENV)/.test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	cd $(VENV)/source && ../bin/mypy --config-file $(CURDIR)/pyproject.toml -p dikescan
	$(BIN)/bandit -q -r $(SOURCE)
	$(BIN)/flake8 --select=QGS --ignore=QGS202 $(SOURCE)

benchmark: $(VENV)/.benchmark
	$(BIN)/pytest -s -q -o python_files='bench_*.py' tests/benchmarks $(ARGS)

reference: $(VENV)/.demo
	$(BIN)/python -P tools/reference.py
	$(BIN)/python -P tools/template.py
	$(BIN)/python -P tools/translations.py
	$(BIN)/python -P tools/models.py

zip:
	python3 tools/package.py dist

clean:
	rm -rf $(VENV) build demo dist

$(VENV)/.demo: tools/setup.sh
$(VENV)/.test: $(VENV)/.demo tools/requirements.txt
$(VENV)/.benchmark: $(VENV)/.test
$(VENV)/.demo $(VENV)/.test $(VENV)/.benchmark:
	sh tools/setup.sh $(VENV) $(subst .,,$(@F))
	touch $@
