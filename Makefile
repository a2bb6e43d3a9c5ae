# Every target sets up what it needs. QGIS's Python is Debian's own, whatever `python3` is on the PATH.
VENV ?= .venv
BIN := $(VENV)/bin
READY := $(VENV)/.ready
export QT_QPA_PLATFORM ?= offscreen

.PHONY: demo test lint benchmark reference zip clean

demo: $(READY)
	$(BIN)/dikescan demo demo

test: lint
	$(BIN)/pytest $(ARGS)

# mypy wants the package in a folder of its own name.
lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	cd $(VENV)/source && ../bin/mypy --config-file $(CURDIR)/pyproject.toml -p dikescan

benchmark: $(READY)
	$(BIN)/pytest -s -q -o python_files='bench_*.py' tests/benchmarks $(ARGS)

reference: $(READY)
	$(BIN)/python -P tools/reference.py

zip: $(READY)
	$(BIN)/python -P tools/package.py dist

clean:
	rm -rf $(VENV) build demo dist

$(READY): tools/setup.sh tools/requirements.txt
	sh tools/setup.sh $(VENV)
	touch $@
