import { encodeElfEntries } from "../../formats/tokens/elf-entries.ts";
import type { Backend } from "../backend.ts";
import type { Compiled } from "../compile.ts";
import { describeSource } from "../source-names.ts";
import { checkPatterns } from "./check.ts";
import { XS_GLOBALS } from "./globals.ts";
import { formatUsage, linkXsImage } from "./link.ts";
import { ScriptMap } from "./script-map.ts";

/** The opening shares the first line, which keeps the source map true. */
function scriptOf({ awaitsAtTopLevel, code }: Compiled): string {
  return `(${awaitsAtTopLevel ? "async " : ""}() => {${code}\n})();\n`;
}

export const backend: Backend = {
  profile: (board) => ({
    bindings: {
      "io/clock.ts": `drivers/${board.chip}/clock.ts`,
      "core/rpc/code-units.ts": "engines/xs/code-units.ts",
      "io/held-handlers.ts": "engines/xs/held-handlers.ts",
      "io/interrupts.ts": "engines/xs/interrupts.ts",
      "engines/shared/memory.ts": "engines/xs/memory.ts",
    },
    prelude: [
      "engines/xs/event-loop.ts",
      "engines/xs/crash.ts",
      "engines/shared/boot.ts",
      ...(board.chip === "rp2040" ? ["engines/xs/rp2040-boot.ts"] : []),
    ],
    globals: XS_GLOBALS,
    // Or the bundler would turn a literal with the v flag into a call that throws on the chip.
    bundleOptions: { supported: { "regexp-set-notation": true } },
    native: {
      hooks: [
        { file: "boards/current.ts", name: "startChip", signature: "void pl_start_chip(void)" },
        { file: "io/clock.ts", name: "micros", signature: "uint32_t pl_micros(void)" },
        { file: "io/clock.ts", name: "microsHigh", signature: "uint32_t pl_micros_high(void)" },
      ],
    },
  }),

  check: ({ compiled }) => checkPatterns(scriptOf(compiled), new ScriptMap(compiled.sourceMap)),

  async link({ board, settings, compiled, outDir }) {
    const { usage, ...paths } = await linkXsImage({
      ...compiled,
      board,
      outDir,
      engineRamBytes: settings.engineRamBytes,
      script: scriptOf(compiled),
      stackDepth: settings.stackDepth,
      describeSource: (path) => describeSource(settings.root, path),
      tokenEntries: encodeElfEntries(compiled.tokens),
    });
    return { ...paths, report: formatUsage(usage) };
  },
};
