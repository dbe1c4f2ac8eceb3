PYTHON ?= python3
BIN := .venv/bin
export MLFLOW_DISABLE_TELEMETRY := true

.PHONY: install demo test lint wheel peers

install: .venv/.installed

.venv/.installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --constraint constraints.txt torch
	$(BIN)/pip install --quiet --constraint constraints.txt --editable '.[dev]'
	touch $@

demo: install
	$(BIN)/sunvane study

# The tests start many processes, which share the bytecode. With worksteal, a module seldom sets up on both workers.
test: install
	$(BIN)/python -m compileall -q src
	OMP_NUM_THREADS=1 $(BIN)/pytest --numprocesses 2 --dist worksteal

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# The wheel, unpacked apart from the checkout, must run a study in an empty folder. It borrows .venv's dependencies.
wheel: install
	set -e; bin="$$PWD/$(BIN)"; work=$$(mktemp -d); trap 'rm -r "$$work"' EXIT; \
	"$$bin/pip" wheel --quiet --no-deps --wheel-dir "$$work" .; \
	"$$bin/pip" install --quiet --no-deps --target "$$work/site" "$$work"/*.whl; \
	mkdir "$$work/empty"; cd "$$work/empty"; export PYTHONPATH="$$work/site"; \
	"$$bin/python" -c "import sunvane; assert '/site/' in sunvane.__file__"; \
	"$$work/site/bin/sunvane" study 'models.solar=[ridge]' 'models.wind_speed=[]' export.years=2 cost=null sensitivity=null; \
	test -s outputs/study/report.html

# The packages that the benchmarks compare with live apart, in two environments, because xanfis pins an old NumPy.
peers: .venv-peers/fuzzy/.installed .venv-peers/energy/.installed .venv-peers/trees/.installed

.venv-peers/%/.installed: experiments/peers/%.txt constraints.txt
	$(PYTHON) -m venv $(@D)
	$(@D)/bin/pip install --quiet --constraint constraints.txt --requirement $<
	touch $@
