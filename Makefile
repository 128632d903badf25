PYTHON ?= python3
BIN := .venv/bin
SET_UP := .venv/.installed

# Keep the user's own "python3" kernel and IPython start-up files out of the notebooks.
export JUPYTER_PATH := $(CURDIR)/.venv/share/jupyter
export IPYTHONDIR := $(CURDIR)/.venv/ipython
# The matrices are tiny, and BLAS threads only spin beside the parallel jobs.
export OPENBLAS_NUM_THREADS := 1
# Each of the many short processes would compile the library again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: help book pdf test suite types types-windows refresh lab bench pin

help:
	@echo "make book      run every notebook, and build _build/html/index.html"
	@echo "make pdf       build the book, and print it as _build/five-epidemic-models.pdf"
	@echo "make test      lint, check types, run the tests, and validate the notebooks"
	@echo "make refresh   sync the notebook pairs and rerun them (some: ONLY='sehar dengue')"
	@echo "make lab       open the notebooks in JupyterLab"
	@echo "make bench     time epilib beside its peers (some: ONLY='r0 commands')"
	@echo "make pin       update requirements.txt after a change to pyproject.toml"

book: $(SET_UP)
	rm -rf _build
	$(BIN)/jupyter-book build . --all -W -n --keep-going

pdf: book
	$(BIN)/python scripts/print_book.py _build/five-epidemic-models.pdf

test: $(SET_UP)
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(MAKE) --no-print-directory -j2 types suite

suite: $(SET_UP)
	$(BIN)/pytest --nbval --nbval-current-env -n auto --maxprocesses 4 --dist loadfile

types: $(SET_UP)
	$(BIN)/mypy

types-windows: $(SET_UP)
	$(BIN)/mypy --platform win32 --cache-dir .mypy_cache/win32

refresh: $(SET_UP)
	$(BIN)/python scripts/refresh.py $(ONLY)
	$(BIN)/python scripts/pictures.py

# Served from the root, so that a chapter's links into book/ work.
lab: $(SET_UP)
	$(BIN)/jupyter-lab --LabApp.default_url=/lab/tree/notebooks $(LAB_FLAGS)

bench: .venv-bench/.installed
	.venv-bench/bin/python -m benchmarks $(ONLY)

pin: $(SET_UP)
	$(BIN)/uv pip compile pyproject.toml --all-extras --group dev --universal --python-version 3.11 \
		--no-annotate --custom-compile-command "make pin" -q -o requirements.txt

# $(call install,ARGUMENTS) makes the target's environment if it is missing, and adds to it.
# uv is several times faster than pip, but does not read pip's mirror or proxy settings.
define install
	@test -x $(@D)/bin/pip || { \
		$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=/path/to/python")' \
		&& $(PYTHON) -m venv $(@D); }
	$(@D)/bin/python -m pip install -q --disable-pip-version-check -c requirements.txt uv
	$(@D)/bin/uv pip install -q --python $(@D)/bin/python --compile-bytecode $(1) \
		|| $(@D)/bin/python -m pip install $(1)
	@touch $@
endef

$(SET_UP): pyproject.toml requirements.txt
	$(call install,-r requirements.txt -e .)

.venv-bench/.installed: pyproject.toml requirements.txt benchmarks/requirements.txt
	$(call install,-c requirements.txt -r benchmarks/requirements.txt -e .)
