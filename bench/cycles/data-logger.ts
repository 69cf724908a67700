import { readFileSync } from "node:fs";
import { sourcePath } from "../../src/base/package-root.ts";

/** Source that defines `dataLoggerStep()`. Work that follows it finds the flash cache cold. */
export const DATA_LOGGER = readFileSync(sourcePath("selftest/data-logger.ts"), "utf8");
