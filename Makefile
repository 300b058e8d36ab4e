PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip install
UV := $(or $(shell command -v uv),$(BIN)/uv)
# The page template and the notebooks are copied on install, so a change to them needs a new one.
INSTALLED := pyproject.toml roc_widgets/widgets/style.css $(wildcard roc_widgets/dashboard/template/* notebooks/*.ipynb)

# uv installs several times as fast as pip, which takes over if uv fails. uv does not read pip's
# settings, so with a private package index, say `make dashboard INSTALLER=pip`.
ifeq ($(INSTALLER),pip)
install = $(PIP) $(1)
else
install = { { test -x "$(UV)" || $(PIP) --quiet uv; } && "$(UV)" pip install --python $(BIN)/python $(1); } \
	|| { echo "uv could not install it, so pip takes over."; $(PIP) $(1); }
endif

.PHONY: dashboard setup test test-quick test-oldest test-colab test-install lint bench bench-screen error-rates still screenshots reference docs

dashboard: .venv/.runtime
	$(BIN)/roc-widgets $(ARGS)

setup: .venv/.dev

# The browser's long files go first, so that the two processes end together.
test: .venv/.dev
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --numprocesses=2 --dist=loadfile --no-loadscope-reorder $(ARGS)

# For the everyday loop: no browser, server or notebook, and no long simulation.
test-quick: .venv/.dev
	HYPOTHESIS_PROFILE=quick $(BIN)/pytest --numprocesses=2 --dist=worksteal \
		--ignore=tests/browser -m "not slow" $(ARGS)

reference: .venv/.dev
	$(BIN)/python -m tests.reference

# The manual and the reference as a site: open build/docs/index.html.
docs: .venv/.dev
	rm -rf build/docs
	$(BIN)/python -m sphinx --quiet --fail-on-warning --conf-dir docs . build/docs

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# Under 10 minutes. In ARGS: --only or --again. It saves as it goes, and resumes.
bench: .venv/.dev
	$(BIN)/python -m pip install --quiet rocci MLstatkit
	$(BIN)/python -m benchmarks.speed $(ARGS)

# In ARGS: --only, for one part. Each prints its table as it ends.
bench-screen: .venv/.dev
	$(BIN)/python -m benchmarks.screen $(ARGS)

# In ARGS: --method, --runs or --only. It saves as it goes, and resumes.
error-rates: .venv/.dev
	$(BIN)/python -m pip install --quiet rocci
	$(BIN)/python -m benchmarks.error_rates $(ARGS)

# The picture that the dashboard shows while Python starts.
still: .venv/.dev
	$(BIN)/python -m roc_widgets.dashboard.still roc_widgets/dashboard/template

screenshots: .venv/.dev
	$(BIN)/python -m tests.browser.screenshots docs/images

# The tests again, on exactly the lower bounds in pyproject.toml.
test-oldest: .venv/.dev
	$(BIN)/uv venv --clear --python $(BIN)/python build/oldest
	$(BIN)/uv pip install --python build/oldest --resolution lowest-direct --editable ".[dev]"
	build/oldest/bin/pytest -m "not install" $(ARGS)

# The widgets' tests on the versions that Colab pins.
test-colab: .venv/.dev
	$(BIN)/uv venv --clear --python $(BIN)/python build/colab
	$(BIN)/uv pip install --python build/colab --editable . ipykernel==6.17.1 ipywidgets==7.7.1 \
		traitlets==5.7.1 ipython==7.34.0 hypothesis openpyxl psutil pytest scikit-learn
	build/colab/bin/pytest tests/widgets $(ARGS)

# The installed product on another Python: make test-install ON=python3.13 [FROM=git+file://$PWD]
test-install: .venv/.dev
	INSTALL_PYTHON="$(ON)" INSTALL_FROM="$(FROM)" $(BIN)/pytest -m install

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "roc-widgets needs Python 3.11 or later: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/.runtime: $(INSTALLED) | $(BIN)/python
	@$(call install,--editable .)
	touch $@

.venv/.dev: $(INSTALLED) | $(BIN)/python
	@$(call install,--editable ".[dev]")
	touch $@ .venv/.runtime
