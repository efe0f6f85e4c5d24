PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.installed
OLDEST := .venv-minimum

.PHONY: app lab book test lint test-site test-install test-release test-chapters test-minimum benchmarks

book: $(READY)
	$(BIN)/salmoncast book

app: $(READY)
	$(BIN)/salmoncast app

# .jupyter/ makes JupyterLab open the Markdown chapters as notebooks.
lab: .venv/.lab
	JUPYTER_CONFIG_PATH=.jupyter $(BIN)/jupyter-lab $(LAB_FLAGS)

test: $(READY)
	$(BIN)/pytest -n auto --maxprocesses 4

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Needs Chromium on the path, or `playwright install chromium`.
test-site: book
	$(BIN)/pytest -m site

test-install: $(READY)
	$(BIN)/pytest -m install

test-release: $(READY)
	$(BIN)/pytest -m release -n auto --maxprocesses 4

test-chapters: $(READY)
	$(BIN)/pytest -m chapters -n auto --maxprocesses 4

test-minimum: $(OLDEST)/.installed
	$(OLDEST)/bin/pytest -m minimum tests/book/test_minimum.py

benchmarks: $(READY)
	status=0; for script in benchmarks/[a-z]*.py; do $(BIN)/python $$script || status=1; done; exit $$status

.venv/.lab: $(READY)
	$(BIN)/uv pip install --quiet --python $(BIN)/python -c requirements.lock -e ".[lab]" \
		|| $(BIN)/python -m pip install --quiet -c requirements.lock -e ".[lab]"
	touch $@

# uv is much quicker, but it does not read pip's settings, so pip is the fallback.
$(READY): pyproject.toml requirements.lock
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet uv
	$(BIN)/uv pip install --quiet --compile-bytecode --python $(BIN)/python -r requirements.lock -e . \
		|| $(BIN)/python -m pip install --quiet -r requirements.lock -e .
	touch $@

# The oldest version of each dependency that pyproject.toml allows. pip cannot ask for the oldest,
# so its fallback is given each minimum as a pin. The tools that run the tests stay at the lock.
$(OLDEST)/.installed: pyproject.toml requirements.lock
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info[:2] != (3, 11) and "The oldest versions need Python 3.11: make test-minimum PYTHON=python3.11")'
	$(PYTHON) -m venv --clear $(OLDEST)
	$(OLDEST)/bin/python -m pip install --quiet uv
	grep -E '^(hypothesis|openpyxl|pytest)==' requirements.lock > $(OLDEST)/tools.txt
	sed -n '/^dependencies/,/^]/s/ *"\(.*\)>=\([0-9.]*\).*/\1==\2/p' pyproject.toml > $(OLDEST)/pins.txt
	$(OLDEST)/bin/uv pip install --quiet --compile-bytecode --python $(OLDEST)/bin/python \
		--resolution lowest-direct -r $(OLDEST)/tools.txt -e . \
		|| $(OLDEST)/bin/python -m pip install --quiet -c $(OLDEST)/pins.txt -r $(OLDEST)/tools.txt -e .
	touch $@
