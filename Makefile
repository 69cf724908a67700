# Each target installs what it lacks: npm packages, and Debian packages where there is apt.

SAMPLE := src/app/main.ts
PURSLANE := node bin/purslane.js
TSX := node --import tsx
NEED := sh scripts/need-packages.sh
ARM_TOOLS := gcc-arm-none-eabi libnewlib-arm-none-eabi
TEST_TOOLS := $(ARM_TOOLS) qemu-system-arm lua5.4 socat git procps chromium

MODULES := node_modules/.package-lock.json
COMMAND := dist/cli/main.js

.PHONY: run build test check lint format bench lua moddable clean

run: build
	@$(NEED) $(ARM_TOOLS)
	$(PURSLANE) run $(SAMPLE) --for 3s

build: $(COMMAND)

test: build
	@$(NEED) $(TEST_TOOLS)
	$(TSX) scripts/run-tests.ts $(TESTS)

check: lint test

lint: $(MODULES)
	npx tsc -p tsconfig.json --noEmit
	npx tsc -p tsconfig.device.json
	npx tsc -p tsconfig.web.json
	npx eslint .
	npx prettier --check --log-level warn .

format: $(MODULES)
	npx prettier --write --log-level warn .

bench: build
	@$(NEED) $(ARM_TOOLS)
	@for file in $(or $(BENCHES),bench/*.bench.ts); do echo; echo $$file; $(TSX) $$file || exit 1; done

lua: $(MODULES)
	$(TSX) scripts/build-lua.ts

moddable: build
	$(PURSLANE) build $(SAMPLE) --engine moddable --out build/moddable

clean:
	rm -rf build dist

$(MODULES): package.json package-lock.json
	npm ci --ignore-scripts --include=dev --no-audit --no-fund
	@touch $@

$(COMMAND): $(MODULES) tsconfig.json tsconfig.base.json $(shell find src -name '*.ts' -o -type d)
	npm run --silent build
	@ln -sf ../../bin/purslane.js node_modules/.bin/purslane
