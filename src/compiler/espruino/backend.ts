import { mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import type { BuildOptions } from "esbuild";
import writeFileAtomic from "write-file-atomic";
import type { BoardInfo, Chip } from "../../boards/catalog.ts";
import { chipOf } from "../../formats/boards.ts";
import { DEBUG_INFO_VERSION, type BytecodeLine, type DebugInfo } from "../../formats/debug-info.ts";
import type { Backend, LinkJob } from "../backend.ts";
import { libraryFileName } from "../program.ts";
import { describeSource, isGeneratedSource } from "../source-names.ts";
import { adapt, POLYFILL_FILES } from "./adapt.ts";
import { PACKED_FILE } from "./boards.ts";
import { lower, type Lowered } from "./lower.ts";
import { renamableMembers } from "./member-names.ts";
import { asStoredOn, reportUsage } from "./usage.ts";

const ENGINE = "engines/espruino";

/** Library files, and those in engines/espruino that take their place. */
const BINDINGS = {
  "core/byte-ring.ts": "byte-ring.ts",
  "core/crc32.ts": "crc32.ts",
  "core/hdlc-encoder.ts": "hdlc-encoder.ts",
  "core/rpc/frame-receiver.ts": "frame-receiver.ts",
  "core/rpc/text.ts": "rpc-text.ts",
  "core/utf8.ts": "utf8.ts",
  "core/values.ts": "values.ts",
  "engines/globals/inspect.ts": "inspect.ts",
  "engines/shared/memory.ts": "memory.ts",
  "io/clock.ts": "clock.ts",
  "io/interrupts.ts": "interrupts.ts",
  "io/mmio.ts": "mmio.ts",
  "io/dma-address.ts": "dma-address.ts",
  "io/rom.ts": "rom.ts",
  "io/wake.ts": "wake.ts",
};

const REBOUND_DRIVERS: Record<Chip, string[]> = {
  rp2040: ["edges.ts", "uart.ts"],
  stm32f4: ["exti.ts", "usart.ts"],
};

function bindingsFor(board: BoardInfo): Record<string, string> {
  const chip = chipOf(board);
  const bindings = [
    ...Object.entries(BINDINGS),
    ...REBOUND_DRIVERS[chip].map((file) => [`drivers/${chip}/${file}`, `${chip}/${file}`]),
    [`${ENGINE}/engine-irqs.ts`, `${chip}/engine-irqs.ts`],
  ];
  return Object.fromEntries(bindings.map(([file, bound]) => [file, `${ENGINE}/${bound}`]));
}

/** A crash report holds offsets into the script, where one from XS holds them into bytecode. */
function debugInfoOf(lowered: Lowered, { compiled, settings }: LinkJob): DebugInfo {
  const paths: string[] = [];
  const bytecode: BytecodeLine[] = [];
  for (const { offset, origin } of lowered.places) {
    const isGenerated = !origin || isGeneratedSource(origin.source);
    if (!isGenerated && !paths.includes(origin.source)) paths.push(origin.source);
    const [file, line] = isGenerated ? [-1, 0] : [paths.indexOf(origin.source), origin.line];
    const last = bytecode.at(-1);
    if (last?.[1] !== file || last[2] !== line) bytecode.push([offset, file, line, ""]);
  }
  const files = paths.map((path) => describeSource(settings.root, path));
  const { buildId, logLines } = compiled;
  return { version: DEBUG_INFO_VERSION, buildId, logLines, files, bytecode, functions: [] };
}

export const backend: Backend = {
  profile(board) {
    const bundleOptions: BuildOptions = {
      // These must run before even the generated modules, which import the drivers' classes.
      inject: POLYFILL_FILES.map(libraryFileName),
      define: {
        setTimeout: "$setTimeout",
        setInterval: "$setInterval",
        clearTimeout: "$clearTimer",
        clearInterval: "$clearTimer",
      },
    };
    return {
      bindings: bindingsFor(board),
      prelude: [
        ...POLYFILL_FILES,
        `${ENGINE}/timers.ts`,
        `${ENGINE}/crash.ts`,
        ...(board.chip === "stm32f4" ? [`${ENGINE}/stm32f4/start-up.ts`] : []),
        "engines/shared/boot.ts",
      ],
      lacksFunctionNames: true,
      bundleOptions,
      adapt(project, live, edits) {
        adapt(project, live, edits);
        bundleOptions.mangleProps = renamableMembers(project);
      },
    };
  },

  check({ board, settings, compiled }) {
    reportUsage(asStoredOn(board, lower(compiled)), board, settings);
  },

  async link(job) {
    const { board, compiled, outDir } = job;
    const lowered = lower(compiled);
    const stored = asStoredOn(board, lowered);
    const report = reportUsage(stored, board, job.settings);
    const imagePath = join(outDir, "firmware.js");
    const debugInfoPath = join(outDir, "firmware.debug.json");
    mkdirSync(outDir, { recursive: true });
    await writeFileAtomic(imagePath, lowered.code, { fsync: false });
    const packedPath = join(outDir, PACKED_FILE);
    if (stored === lowered) rmSync(packedPath, { force: true });
    else await writeFileAtomic(packedPath, Buffer.from(stored.code, "latin1"), { fsync: false });
    await writeFileAtomic(debugInfoPath, JSON.stringify(debugInfoOf(stored, job)), {
      fsync: false,
    });
    return { imagePath, debugInfoPath, report };
  },
};
