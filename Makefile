PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.installed

.PHONY: app lab book test lint test-site test-install test-release test-chapters benchmarks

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
