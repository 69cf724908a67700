// One boot of a built image in the emulator, with its logs shown.

import { setTimeout as sleep } from "node:timers/promises";
import type { BuildResult } from "../compiler/build.ts";
import { bootImage, requireEmulatedEngine } from "../emulator/boot.ts";
import type { Machine } from "../emulator/machine.ts";
import { demoParts } from "../formats/parts.ts";
import { UserError } from "../base/errors.ts";
import { forwardKeys } from "../host/monitor/keyboard.ts";
import { Monitor } from "../host/monitor/monitor.ts";
import type { Link } from "../base/link.ts";
import { exposeAsPty, type Pty } from "../host/serial/pty.ts";
import { BoardRunner } from "../host/web/board-runner.ts";
import type { WebConsole } from "../host/web/web-console.ts";
import { reportError, warn } from "../base/terminal.ts";
import type { KeptFlash } from "./kept-flash.ts";
import { observe, type ProfileOptions } from "./run-profile.ts";

export interface SessionOptions extends ProfileOptions {
  /** Device time in milliseconds. */
  readonly for?: number;
  readonly pty?: string | true;
  readonly vcd?: string;
  readonly vcdStep?: string;
  readonly keptFlash?: KeptFlash;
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
  web?: WebConsole,
): Promise<void> {
  requireEmulatedEngine(built.engine);
  if (interrupt.aborted) return;
  const hasPty = options.pty !== undefined;
  const ended = new AbortController();
  const stop = AbortSignal.any([interrupt, ended.signal]);
  // First, so that a refused --record has not already replaced the VCD file.
  const hasRpcClient = hasPty || web !== undefined;
  const logs = new Monitor({ ...options, db: [built.tokensPath], hasRpcClient, tap: web });
  let machine: Machine | undefined;
  let pty: Pty | undefined;
  let stopKeys: (() => void) | undefined;
  let printProfile: (() => void) | undefined;
  let runner: BoardRunner | undefined;
  // Under the page, a board that has stopped waits for its Reset button.
  const halt = (cause: string): void =>
    runner && options.for === undefined ? runner.halt(cause) : ended.abort();
  try {
    machine = await bootImage(built.board, built.imagePath, {
      demo: true,
      // Under the page, it is the user who presses the button.
      parts: built.settings.parts ?? (web && demoParts(built.board.wiring)),
      vcdPath: options.vcd,
      vcdStepNs: options.vcdStep === undefined ? undefined : Number(options.vcdStep),
      flashContent: options.keptFlash?.load(built.board),
      realTime: options.for === undefined || hasRpcClient,
    });
    printProfile = observe(machine, built, options);
    runner = web && new BoardRunner(web, machine, built);
    let hasFaulted = false;
    machine.onOutput((bytes) => {
      logs.push(bytes);
      // A USB console may report after its reset. A fault's cause is still to come from the machine.
      if (logs.crashed && !hasFaulted && built.settings.console === "usb") halt("Crashed");
    });
    machine.onEvent((event) => {
      if (event.event === "fault") return void (hasFaulted = true);
      // A serial adapter stays plugged in while the chip is in its boot loader.
      if (logs.crashed) halt("Crashed");
      else if (event.event === "bootsel" && !hasPty) halt("In its boot loader");
      if (!logs.crashed) logs.report(event);
    });
    if (hasPty) {
      pty = await exposeAsPty(consoleOf(machine), options.pty === true ? undefined : options.pty);
      warn(`the console ${built.settings.console === "usb" ? "port" : "UART"} is at ${pty.path}`);
    }
    if (options.for === undefined)
      warn(`running on an emulated ${built.board.name}; Ctrl-C stops it`);
    stopKeys = forwardKeys(options, consoleOf(machine));

    for (let leftMs = options.for ?? Infinity; leftMs > 0 && !stop.aborted; leftMs -= SLICE_MS) {
      await (runner ?? machine).runFor(Math.min(leftMs, SLICE_MS), stop).catch((error: unknown) => {
        if (!runner || options.for !== undefined || !(error instanceof UserError)) throw error;
        reportError(error);
        runner.halt("Stopped", error.message);
      });
      await logs.drained();
      if (logs.crashed) halt("Crashed");
      if (await runner?.awaitReset(stop)) logs.crashed = false;
    }
    if (pty && !interrupt.aborted) await sleep(PTY_LINGER_MS);
    if (logs.crashed) throw new UserError("the firmware crashed");
  } finally {
    stopKeys?.();
    runner?.close();
    await pty?.close();
    await machine?.close();
    if (machine) options.keptFlash?.save(built.board, machine);
    logs.close({ discardPartial: true });
    printProfile?.();
  }
}
