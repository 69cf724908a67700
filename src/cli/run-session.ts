// One boot of a built image in the emulator, with its logs shown.

import { setTimeout as sleep } from "node:timers/promises";
import type { BuildResult } from "../compiler/build.ts";
import { bootImage, requireEmulatedEngine } from "../emulator/boot.ts";
import type { Machine } from "../emulator/machine.ts";
import { UserError } from "../base/errors.ts";
import { Monitor } from "../host/monitor/monitor.ts";
import type { Link } from "../base/link.ts";
import { exposeAsPty, type Pty } from "../host/serial/pty.ts";
import { warn } from "../base/terminal.ts";
import type { LogOptions } from "./log-options.ts";

export interface SessionOptions extends LogOptions {
  /** Device time in milliseconds. */
  readonly for?: number;
  readonly pty?: string | true;
  readonly vcd?: string;
}

/** Device time between checks that the reader of the output keeps up. */
const SLICE_MS = 250;
/** Hanging up discards what is unread, such as a crash report. */
const PTY_LINGER_MS = 1000;

function consoleOf(machine: Machine): Link {
  return {
    write: async (bytes) => machine.write(bytes),
    onData: (listener) => machine.onOutput(listener),
    close: () => machine.close(),
  };
}

/** @throws UserError if the firmware crashes or breaks a rule of the chip. */
export async function runSession(
  built: BuildResult,
  options: SessionOptions,
  interrupt: AbortSignal,
): Promise<void> {
  requireEmulatedEngine(built.engine);
  if (interrupt.aborted) return;
  const hasPty = options.pty !== undefined;
  const ended = new AbortController();
  const stop = AbortSignal.any([interrupt, ended.signal]);
  // First, so that a refused --record has not already replaced the VCD file.
  const logs = new Monitor({ ...options, db: [built.tokensPath], hasRpcClient: hasPty });
  let machine: Machine | undefined;
  let pty: Pty | undefined;
  try {
    machine = await bootImage(built.board, built.imagePath, {
      demo: true,
      vcdPath: options.vcd,
      realTime: options.for === undefined || hasPty,
    });
    machine.onOutput((bytes) => logs.push(bytes));
    machine.onEvent((event) => {
      if (event.event === "fault") return;
      // A serial adapter stays plugged in while the chip is in its boot loader.
      if (logs.crashed || (event.event === "bootsel" && !hasPty)) ended.abort();
      if (!logs.crashed) logs.report(event);
    });
    if (hasPty) {
      pty = await exposeAsPty(consoleOf(machine), options.pty === true ? undefined : options.pty);
      warn(`the console UART is at ${pty.path}`);
    }
    if (options.for === undefined)
      warn(`running on an emulated ${built.board.name}; Ctrl-C stops it`);

    for (let leftMs = options.for ?? Infinity; leftMs > 0 && !stop.aborted; leftMs -= SLICE_MS) {
      await machine.runFor(Math.min(leftMs, SLICE_MS), stop);
      await logs.drained();
      if (logs.crashed) break;
    }
    if (pty && !interrupt.aborted) await sleep(PTY_LINGER_MS);
    if (logs.crashed) throw new UserError("the firmware crashed");
  } finally {
    await pty?.close();
    await machine?.close();
    logs.close({ discardPartial: true });
  }
}
