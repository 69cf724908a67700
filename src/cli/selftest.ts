import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline/promises";
import { Option, type Command } from "commander";
import { UserError } from "../base/errors.ts";
import { PACKAGE_ROOT } from "../base/package-root.ts";
import { warn } from "../base/terminal.ts";
import { storedSettings } from "../compiler/settings.ts";
import { BOARD_CHOICES, findBoard } from "../formats/boards.ts";
import { jumpersFor, pinName } from "../host/selftest/jumpers.ts";
import { formatJson, formatMarkdown, summaryOf, type Run } from "../host/selftest/report.ts";
import type { SelftestImage } from "../host/selftest/selftest.ts";
import { addFlashOptions, waitMsOf, type FlashingFlags } from "./flash-options.ts";
import { addPortOptions, type PortOptions } from "./port-options.ts";

interface SelftestFlags extends FlashingFlags, PortOptions {
  readonly board?: string;
  readonly console?: "uart" | "usb";
  readonly emulate?: boolean;
  readonly eraseStorage?: boolean;
  readonly json?: boolean;
}

export function register(program: Command): void {
  const command = program
    .command("selftest")
    .description("check a real board: flash it, run the contract suites and benchmarks, and report")
    .option("--board <name>", `${BOARD_CHOICES} (default: the project's, or pico)`)
    .addOption(
      new Option("--console <port>", "(default: usb on an RP2040)").choices(["uart", "usb"]),
    )
    .option("--emulate", "run it in the emulator instead")
    .option("--erase-storage", "also test purslane/storage, which erases what it holds")
    .option("--json", "print one JSON object a line");
  addPortOptions(addFlashOptions(command)).action(selftest);
}

function imageFor(flags: SelftestFlags): SelftestImage {
  const name = flags.board ?? storedSettings(".").board;
  const board = findBoard(name);
  if (!board.engines.includes("xs"))
    throw new UserError(`the selftest needs XS, which ${board.name} does not run`);
  const isRp2040 = board.chip === "rp2040";
  if (flags.eraseStorage && !isRp2040) throw new UserError("only the RP2040 has purslane/storage");
  const settings = {
    board: name,
    console: flags.console ?? (isRp2040 ? "usb" : "uart"),
    baudRate: flags.baud,
  } as const;
  // An emulated store holds nothing of the user's.
  const erasesStorage = isRp2040 && Boolean(flags.eraseStorage || flags.emulate);
  return {
    board,
    settings,
    jumpers: jumpersFor(board, settings.console === "uart"),
    erasesStorage,
  };
}

async function askForJumpers({ board, jumpers }: SelftestImage): Promise<void> {
  warn(
    `this replaces the firmware on the ${board.name}, and drives some pins: unplug what is wired to it`,
  );
  for (const { ends, suites } of jumpers.filter(({ isWanted }) => isWanted)) {
    warn(
      `fit a jumper from ${ends.map(pinName).join(" to ")}, or ${suites.join(", ")} are skipped`,
    );
  }
  if (!process.stdin.isTTY) return;
  const lines = createInterface({ input: process.stdin, output: process.stderr, terminal: false });
  await lines.question("Press Enter to go on. ");
  lines.close();
}

async function runSelftest(
  image: SelftestImage,
  flags: SelftestFlags,
  folder: string,
): Promise<Run> {
  const { buildSelftest, runEmulated, runOnBoard } = await import("../host/selftest/selftest.ts");
  const { board, jumpers, settings } = image;
  warn("building the selftest");
  const built = await buildSelftest(image, folder);
  const { version } = JSON.parse(readFileSync(join(PACKAGE_ROOT, "package.json"), "utf8")) as {
    version: string;
  };
  const facts = {
    board: board.name,
    console: settings.console,
    ranOn: flags.emulate ? "the emulator" : "hardware",
    purslane: version,
    host: `Node ${process.versions.node} on ${process.platform}`,
  };
  // QEMU counts no cycles.
  const countsCycles = board.emulator === "rp2040js";
  const none = new Map<string, number>();
  if (flags.emulate) {
    const results = await runEmulated(
      built,
      jumpers.filter(({ isWanted }) => isWanted),
      "all",
    );
    return {
      facts,
      jumpers,
      results,
      measured: none,
      emulated: countsCycles ? results.cycles : none,
    };
  }
  const results = await runOnBoard(built, { ...flags, waitMs: waitMsOf(flags) });
  const emulated = countsCycles ? (await runEmulated(built, [], "benchmarks")).cycles : none;
  return { facts, jumpers, results, measured: results.cycles, emulated };
}

async function selftest(flags: SelftestFlags): Promise<void> {
  const image = imageFor(flags);
  if (!flags.emulate) await askForJumpers(image);
  const folder = mkdtempSync(join(tmpdir(), "purslane-selftest-"));
  try {
    const run = await runSelftest(image, flags, folder);
    process.stdout.write(flags.json ? formatJson(run) : formatMarkdown(run));
    if (!summaryOf(run).ok) process.exitCode = 1;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
