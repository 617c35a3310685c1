PYTHON ?= python3
BIN := .venv/bin
BENCHMARKS ?= lookups files searching reading serving ledger long_pdfs catalogue scaling orbit
# A plain user installs only where sudo asks for no password.
AS_ROOT := $(if $(filter 0,$(shell id -u)),,sudo -n)
apt_install = $(AS_ROOT) apt-get update -q && $(AS_ROOT) env DEBIAN_FRONTEND=noninteractive apt-get install -qy $(1)

.PHONY: bench demo test soak lint wheel-check browser postgres

demo: .venv/installed
	$(BIN)/chartdb demo --db chartdb.sqlite
	@echo "To have the chartdb command in this shell: . $(BIN)/activate"

test: .venv/installed-dev postgres browser
	$(BIN)/pytest -q -n auto --dist worksteal

# 1,000 kills and races, on both databases.
soak: .venv/installed-dev postgres
	$(BIN)/pytest -q -s tests/soak.py

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# The wheel, installed on its own, must run the demonstration in an empty folder.
wheel-check: .venv/installed-dev
	set -e; scratch=$$(mktemp -d); trap 'rm -rf "$$scratch"' EXIT; \
	$(BIN)/python -m build --wheel --outdir "$$scratch/dist" .; \
	$(PYTHON) -m venv "$$scratch/venv"; \
	"$$scratch/venv/bin/pip" install -q "$$scratch"/dist/*.whl; \
	mkdir "$$scratch/empty"; cd "$$scratch/empty"; \
	env -u CHARTDB_URL ../venv/bin/chartdb demo; grep -q D101 demo-report.html

# The peers are the benchmark's dependencies alone, so they get an environment of their own.
bench: .venv-bench/installed
	@ls /usr/share/postgresql/*/extension/postgis.control >/dev/null 2>&1 || { [ "$$(id -u)" = 0 ] && \
		apt-get update -q && apt-get install -qy --no-install-recommends postgresql postgresql-postgis; } || \
		{ echo "The benchmark needs PostGIS. On Debian: sudo apt-get install postgresql postgresql-postgis"; exit 1; }
	@set -e; for name in $(BENCHMARKS); do .venv-bench/bin/python benchmarks/$$name.py; echo; done

.venv-bench/installed: pyproject.toml
	$(PYTHON) -m venv .venv-bench
	.venv-bench/bin/pip install -q -e '.[bench,orbit]'
	@touch $@

postgres: | $(BIN)/python
	@if $(BIN)/python benchmarks/postgres.py; then :; \
	elif command -v apt-get >/dev/null && $(AS_ROOT) true 2>/dev/null; then $(call apt_install,postgresql); \
	else echo "The tests need PostgreSQL's server. On Debian: sudo apt-get install postgresql"; exit 1; fi
	@if command -v pgbouncer >/dev/null || [ -x /usr/sbin/pgbouncer ]; then :; \
	elif command -v apt-get >/dev/null && $(AS_ROOT) true 2>/dev/null; then $(call apt_install,pgbouncer); \
	else echo "The tests need PgBouncer. On Debian: sudo apt-get install pgbouncer"; exit 1; fi

browser: .venv/installed-dev
	@if command -v chromium || command -v chromium-browser || command -v google-chrome; then :; \
	elif command -v apt-get >/dev/null && $(AS_ROOT) true 2>/dev/null; then $(call apt_install,chromium); \
	else $(BIN)/playwright install chromium || \
		{ echo "The tests need Chromium. On Debian: sudo apt-get install chromium"; exit 1; }; fi

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "chartdb needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/pip install -q -e .
	@touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/pip install -q -e '.[dev,gis,orbit]'
	@touch $@ .venv/installed
