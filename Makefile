PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo test check compiled networks

demo: $(VENV)/installed
	$(BIN)/intersafe demo

test: $(VENV)/installed-dev
	$(BIN)/pytest -n 2

check: $(VENV)/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Compile the kernels once, so that the tests' processes do not each do it.
compiled: $(VENV)/installed-dev
	folder=$$(mktemp -d) && $(BIN)/intersafe run crosswalks --seconds 60 --out $$folder/run \
	  && rm -r $$folder

# Rebuild each .net.xml from the plain XML beside it, without the header that holds the date.
networks: $(VENV)/installed
	for config in networks/*/*.netccfg; do \
	  net=$${config%.netccfg}.net.xml; \
	  $(BIN)/netconvert -c $$config && sed '/^<!--/,/^-->/d' $$net > $$net.new && mv $$net.new $$net \
	  || exit 1; \
	done

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/installed: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet -e .
	touch $@

$(VENV)/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet -e ".[dev]"
	touch $@ $(VENV)/installed
