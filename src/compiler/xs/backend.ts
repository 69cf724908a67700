import { posix, resolve } from "node:path";
import { encodeElfEntries } from "../../host/tokens/elf-entries.ts";
import type { Backend } from "../backend.ts";
import { fileNameOf, isLibraryFile, libraryFileName } from "../program.ts";
import { formatUsage, linkXsImage } from "./link.ts";

export const backend: Backend = {
  profile: (board) => ({
    bindings: {
      "io/clock.ts": `drivers/${board.chip}/clock.ts`,
      "core/rpc/code-units.ts": "engines/xs/code-units.ts",
      "io/interrupts.ts": "engines/xs/interrupts.ts",
      "engines/shared/memory.ts": "engines/xs/memory.ts",
    },
    prelude: ["engines/xs/event-loop.ts", "engines/xs/crash.ts", "engines/shared/boot.ts"],
    native: {
      hooks: [
        { file: "boards/current.ts", name: "startChip", signature: "void pl_start_chip(void)" },
        { file: "io/clock.ts", name: "micros", signature: "uint32_t pl_micros(void)" },
        { file: "io/clock.ts", name: "microsHigh", signature: "uint32_t pl_micros_high(void)" },
      ],
    },
  }),

  async link({ board, settings, compiled, outDir }) {
    // The opening shares the first line, which keeps the source map true.
    const opening = compiled.awaitsAtTopLevel ? "(async () => {" : "(() => {";
    const { usage, ...paths } = await linkXsImage({
      ...compiled,
      board,
      outDir,
      script: `${opening}${compiled.code}\n})();\n`,
      describeSource: (path) => {
        const file = fileNameOf(resolve(settings.root, path));
        return isLibraryFile(file)
          ? { path: `purslane/${posix.relative(libraryFileName("."), file)}`, library: true }
          : { path, library: /^purslane-support:|node_modules\//.test(path) };
      },
      tokenEntries: encodeElfEntries(compiled.tokens),
    });
    return { ...paths, report: formatUsage(usage) };
  },
};
