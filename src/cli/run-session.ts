// One boot of a built image in the emulator, with its logs shown.

import { setTimeout as sleep } from "node:timers/promises";
import type { BuildResult } from "../compiler/build.ts";
import { bootImage, requireEmulatedEngine } from "../emulator/boot.ts";
import type { Machine } from "../emulator/machine.ts";
import { UserError } from "../host/errors.ts";
import { Monitor } from "../host/monitor/monitor.ts";
import type { Link } from "../host/serial/link.ts";
import { exposeAsPty, type Pty } from "../host/serial/pty.ts";
import { warn } from "../host/terminal.ts";
import type { LogOptions } from "./log-options.ts";

export interface SessionOptions extends LogOptions {
  /** Device time in milliseconds. */
  readonly for?: number;
  readonly pty?: string | true;
  readonly vcd?: string;
}

/** Device time between checks that the reader of the output keeps up. */
const SLICE_MS = 250;
/** Hanging up discards what is unread, such as the reply to a reboot or a crash report. */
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
  const ended = new AbortController();
  const stop = AbortSignal.any([interrupt, ended.signal]);
  const machine = await bootImage(built.board, built.imagePath, {
    demo: true,
    vcdPath: options.vcd,
    realTime: options.for === undefined || options.pty !== undefined,
  });
  let monitor: Monitor | undefined;
  let pty: Pty | undefined;
  let failure: string | undefined;
  try {
    const logs = (monitor = new Monitor({
      ...options,
      db: [built.tokensPath],
      hasRpcClient: options.pty !== undefined,
    }));
    machine.onOutput((bytes) => logs.push(bytes));
    machine.onEvent((event) => {
      if (event.event === "fault") return;
      if (logs.crashed || event.event === "bootsel") ended.abort();
      if (!logs.crashed) logs.report(event);
    });
    if (options.pty !== undefined) {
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
    if (logs.crashed) failure = "the firmware crashed";
    if (pty && !interrupt.aborted) await sleep(PTY_LINGER_MS);
  } finally {
    await pty?.close();
    await machine.close();
    monitor?.close({ discardPartial: true });
  }
  if (failure) throw new UserError(failure);
}
