# The work is CMake's. Each target first installs the packages that it lacks.
#
#   make                  build/achtbit and build/libachtbit.a
#   make run ARGS=...     start the program
#   make test             all tests; TESTS=REGEX picks some
#   make sanitize         the same under ASan and UBSan
#   make lint             compiler warnings, clang-format, clang-tidy, mypy, shellcheck
#   make format           rewrite the C code with clang-format
#   make bench            measure the speed; ARGS go to bench/bench.py
#   make clean

JOBS ?= $(shell getconf _NPROCESSORS_ONLN)
PYTHON ?= $(firstword $(wildcard /usr/bin/python3) python3)
CMAKE_FLAGS ?=

NEED = @sh scripts/need-packages.sh
CONFIGURE = @cmake -S . -G Ninja --log-level=WARNING $(CMAKE_FLAGS)
CTEST = ctest --parallel $(JOBS) --output-on-failure --no-tests=error $(if $(TESTS),-R '$(TESTS)')

# Folders of outside files, without which some tests are skipped. Tests do not run in this folder.
override ACHTBIT_VECTORS := $(if $(ACHTBIT_VECTORS),$(shell realpath -m '$(ACHTBIT_VECTORS)'))
override ACHTBIT_SUITES := $(if $(ACHTBIT_SUITES),$(shell realpath -m '$(ACHTBIT_SUITES)'))
override ACHTBIT_ROMS := $(if $(ACHTBIT_ROMS),$(shell realpath -m '$(ACHTBIT_ROMS)'))
$(foreach name,ACHTBIT_VECTORS ACHTBIT_SUITES ACHTBIT_ROMS,$(if $($(name)),$(eval export $(name))))

.PHONY: all run test checked-build sanitize lint format bench clean
.NOTPARALLEL:

all:
	$(NEED) build
	$(CONFIGURE) -B build -DACHTBIT_TESTS=OFF
	@cmake --build build --parallel $(JOBS)

run: all
	@build/achtbit $(ARGS)

test:
	$(NEED) build test
	$(CONFIGURE) -B build -DACHTBIT_TESTS=ON
	@cmake --build build --parallel $(JOBS)
	cd build && $(CTEST)

# One build serves the sanitisers and the compiler's warnings. Assertions are on.
checked-build:
	$(NEED) build test
	$(CONFIGURE) -B build/checked -DACHTBIT_TESTS=ON -DACHTBIT_SANITIZE=ON -DACHTBIT_WERROR=ON \
	    -DCMAKE_BUILD_TYPE=Debug -DCMAKE_C_FLAGS_DEBUG=-O1
	@cmake --build build/checked --parallel $(JOBS)

sanitize: checked-build
	cd build/checked && $(CTEST)

lint: checked-build
	$(NEED) format lint
	@sh scripts/lint.sh build/checked $(JOBS)

format:
	$(NEED) format
	find app bench include src tests -name '*.[ch]' -exec clang-format -i {} +

bench: all
	$(NEED) bench
	$(PYTHON) bench/bench.py $(ARGS)

clean:
	rm -rf build
