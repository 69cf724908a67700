// Firmware that holds a pin high around each piece of work, and the cycles that those spans take.

import { readFileSync } from "node:fs";
import { buildFirmware } from "../../host-tests/support/firmware.ts";
import type { Settings } from "../../src/compiler/settings.ts";
import { sourcePath } from "../../src/base/package-root.ts";
import { EmulatedBoard, type BootOptions } from "../../src/testing/emulated-board.ts";
import { DATA_LOGGER } from "./data-logger.ts";

const MARK_PIN = 25;
const REPEATS = 9;
const library = (file: string): string => JSON.stringify(sourcePath(file));

export interface Work {
  /** Statements that may use `a` and `b`, two small integers that the build does not know. */
  readonly code: string;
  readonly native: boolean;
  /** Runs before the span. */
  readonly before?: string;
  /** Runs a data logger's step before the span, which takes the flash cache for its own code. */
  readonly cold?: boolean;
}

const HEADER = `
import { board } from "purslane/board";
import { log } from "purslane/log";
import { write32 } from "purslane/mmio";
import { flushLogs } from "purslane/system";
import { consoleUart } from ${library("boards/current.ts")};
import { waitForInterrupt } from ${library("io/interrupts.ts")};

/** @native */ function begin(): void { write32(0xd0000014, 1 << ${MARK_PIN}); }
/** @native */ function end(): void { write32(0xd0000018, 1 << ${MARK_PIN}); }
/** @native */ export function sleepUntilSent(): void {
  while (consoleUart.transmitQueue.size() > 0) waitForInterrupt();
}
/** Leaves the UART with work to do, so that a log goes no further than the queue. */
export function occupyUart(): void { log.info("%s", "x".repeat(60)); }
void board.led.enable();
`;

/**
 * The median cycles of each piece of work, less those of an empty span of the same kind.
 * `wire` attaches parts to the board before it runs.
 */
export async function measure<Name extends string>(
  works: Record<Name, Work>,
  {
    prelude = "",
    files = {},
    settings = {} as Partial<Settings>,
    boot = {} as BootOptions,
    wire = (_: EmulatedBoard): void => {},
  },
): Promise<Record<Name, number>> {
  const kinds = [false, true].flatMap((cold) => [true, false].map((native) => ({ native, cold })));
  const empty = kinds.map((kind): Work => ({ code: "", ...kind }));
  const all: Work[] = [...empty, ...Object.values<Work>(works)];
  const steps = all.map(
    ({ code, native, before = "", cold }, i) => `
      ${native ? "/** @native */" : ""}
      function work${i}(a: number, b: number): void { begin(); ${code}; end(); }
      for (let i = 0; i < ${REPEATS}; i++) { flushLogs(); ${before}; ${cold ? "dataLoggerStep();" : ""} work${i}(i, 42); }`,
  );
  const main = `${HEADER}${DATA_LOGGER}${prelude}${steps.join("")}\nflushLogs(); log.info("finished");`;
  const board = await EmulatedBoard.boot(
    await buildFirmware({ ...files, "main.ts": main }, { settings }),
    boot,
  );
  wire(board);
  const spans = board.pico.measureSpans(MARK_PIN);
  await board.waitForLog("finished", 60_000);
  await board.close();
  const lost = board.events.find(({ event }) => event !== "boot");
  if (lost || spans.length !== all.length * REPEATS)
    throw new Error(`bad run: ${JSON.stringify(lost)}`);

  const median = (i: number): number =>
    spans.slice(i * REPEATS, (i + 1) * REPEATS).sort((a, b) => a - b)[REPEATS >> 1];
  const kindOf = ({ native, cold = false }: Work): number =>
    kinds.findIndex((kind) => kind.native === native && kind.cold === cold);
  const names = Object.keys(works) as Name[];
  return Object.fromEntries(
    names.map((name, i) => [name, median(i + empty.length) - median(kindOf(works[name]))]),
  ) as Record<Name, number>;
}

/** Each piece of work when it is repeated, and when it follows a data logger's step. */
export async function measureWarmAndCold<Name extends string>(
  works: Record<Name, Work>,
  options: Parameters<typeof measure>[1] = {},
): Promise<Record<Name, { warm: number; cold: number }>> {
  const entries = Object.entries<Work>(works);
  const both = entries.flatMap(([name, work]): [string, Work][] => [
    [`warm ${name}`, work],
    [`cold ${name}`, { ...work, cold: true }],
  ]);
  const cycles = await measure(Object.fromEntries(both), options);
  return Object.fromEntries(
    entries.map(([name]) => [name, { warm: cycles[`warm ${name}`], cold: cycles[`cold ${name}`] }]),
  ) as Record<Name, { warm: number; cold: number }>;
}

/** The library's own codecs with the @native marks taken out. */
export function interpretedCodecs(): Record<string, string> {
  const copied = ["crc32", "hdlc-decoder", "hdlc-encoder", "message", "varint"];
  const copy = (name: string): string =>
    readFileSync(sourcePath(`core/${name}.ts`), "utf8")
      .replaceAll("@native", "")
      .replace(/"\.\/([\w-]+)\.ts"/g, (same, other) =>
        copied.includes(other) ? same : library(`core/${other}.ts`),
      );
  return Object.fromEntries(copied.map((name) => [`slow/${name}.ts`, copy(name)]));
}
