PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/pip install --quiet --disable-pip-version-check --constraint constraints.txt
NATIVE := $(shell find ilpiso/cp/native -type f)
NATIVE_TESTS := $(wildcard tests/native/*pp)
WERROR ?= OFF

.PHONY: demo test test-slow test-oldest docs lint sanitize setup clean

demo: setup
	$(BIN)/ilpiso run experiments/quick.toml --out out/quick

test: setup
	$(BIN)/pytest -q -n 2 --dist worksteal -m "not slow"

test-slow: setup
	$(BIN)/pytest -q -n 2 --dist worksteal -m slow

# The tests with each dependency at the floor that pyproject.toml gives it.
OLDEST := build/oldest
test-oldest:
	test -x $(OLDEST)/bin/pip || $(PYTHON) -m venv $(OLDEST)
	sed -n '/^dependencies/,/^\[project.scripts/p' pyproject.toml | grep -oE '"[a-z0-9-]+(\[[a-z]+\])?>=[0-9.]+' \
		| sed -E 's/"//; s/\[.*\]//; s/>=/==/' > $(OLDEST)/floors.txt
	$(OLDEST)/bin/pip install --quiet --disable-pip-version-check --constraint $(OLDEST)/floors.txt --editable '.[test]'
	$(OLDEST)/bin/pytest -q -n 2 --dist worksteal -m "not slow"

docs: setup
	$(BIN)/sphinx-build --quiet --fail-on-warning --fresh-env docs build/docs

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/clang-format --dry-run --Werror $(NATIVE) $(NATIVE_TESTS)

# The C++ core against brute force, without Python. `make sanitize SANITIZERS=thread` looks for races.
SANITIZERS ?= address,undefined
CASES ?= 1000
SANITIZED := build/sanitize-$(SANITIZERS)
SANITIZE_FLAGS := -std=c++20 -Og -g1 -pthread -fsanitize=$(SANITIZERS) -fno-sanitize-recover=all \
	-D_GLIBCXX_ASSERTIONS -Wall -Wextra -Wshadow -Werror -Iilpiso/cp/native
# These folders are tested from Python.
UNFUZZED := bindings cones diving presolve verify
CORE := $(filter-out $(foreach folder,$(UNFUZZED),ilpiso/cp/native/$(folder)/%),$(filter %.cpp,$(NATIVE)))
PRECOMPILED := $(SANITIZED)/standard.hpp
FUZZERS := $(filter %.cpp,$(NATIVE_TESTS))

sanitize: $(FUZZERS:%.cpp=$(SANITIZED)/%)
	for fuzzer in $^; do $$fuzzer $(CASES) || exit 1; done

$(FUZZERS:%.cpp=$(SANITIZED)/%): %: %.o $(CORE:%.cpp=$(SANITIZED)/%.o)
	@$(CXX) $(SANITIZE_FLAGS) $^ -o $@

$(PRECOMPILED).gch: ilpiso/cp/native/core/standard.hpp
	@mkdir -p $(@D) && cp $< $(PRECOMPILED)
	@$(CXX) $(SANITIZE_FLAGS) -x c++-header $(PRECOMPILED) -o $@

$(SANITIZED)/%.o: %.cpp $(PRECOMPILED).gch
	@mkdir -p $(@D)
	@$(CXX) $(SANITIZE_FLAGS) -include $(PRECOMPILED) -MMD -c $< -o $@

-include $(patsubst %.cpp,$(SANITIZED)/%.d,$(CORE) $(FUZZERS))

setup: .venv/built

.venv/built: pyproject.toml constraints.txt CMakeLists.txt $(NATIVE)
	@command -v $(firstword $(CXX)) >/dev/null || { \
		echo "ilpiso needs a C++20 compiler, and '$(CXX)' was not found. Install one with 'apt install g++'"; \
		echo "(Debian, Ubuntu), 'dnf install gcc-c++' (Fedora) or 'xcode-select --install' (macOS)."; exit 1; }
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || { \
		echo "ilpiso needs Python 3.11 or later. Name one with 'make PYTHON=python3.11'."; exit 1; }
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(PIP) scikit-build-core nanobind cmake ninja
	PATH="$(abspath $(BIN)):$$PATH" $(PIP) --no-build-isolation --editable '.[dev]' \
		--config-settings build-dir=build/native --config-settings cmake.define.ILPISO_WERROR=$(WERROR)
	@touch $@

clean:
	rm -rf .venv build dist out
