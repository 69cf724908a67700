// Runs an emulated board under the web console, which can pause, reset and play with it.
import { relative } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { BuildResult } from "../../compiler/build.ts";
import type { Machine } from "../../emulator/machine.ts";
import type { PicoMachine } from "../../emulator/rp2040/pico-machine.ts";
import { BoardProbe } from "./board-probe.ts";
import type { BoardCommand, Status } from "./protocol.ts";
import type { Device, WebConsole } from "./web-console.ts";

/** How often the page is shown the board, by the wall clock. */
const FRAME_MS = 40;
/** A quick click would otherwise be over before the firmware's debouncing believed it. */
const SHORTEST_PRESS_US = 60_000;

type SetCommand = Extract<BoardCommand, { type: "set" }>;

/** Where a console's sliders stand, which outlasts a rebuild. */
const sliders = new WeakMap<WebConsole, Map<string, SetCommand>>();

export class BoardRunner implements Device {
  private readonly pico: PicoMachine | undefined;
  private readonly probe: BoardProbe | undefined;
  private readonly timer: NodeJS.Timeout;
  private readonly values: Map<string, SetCommand>;
  private isPaused = false;
  /** Why the board stands still until it is reset. */
  private stopped: Status | undefined;
  private slice = new AbortController();
  private wasReset = false;
  private resetUs = 0;
  /** For each button, when its last queued change is due. */
  private readonly buttonDueUs = new Map<string, number>();

  constructor(
    private readonly web: WebConsole,
    private readonly machine: Machine,
    { settings, board, outDir }: BuildResult,
  ) {
    web.describe(`${relative(".", settings.entry)} on an emulated ${board.name}`, outDir);
    const values = (this.values = sliders.get(web) ?? new Map<string, SetCommand>());
    sliders.set(web, values);
    this.pico = board.emulator === "rp2040js" ? (machine as PicoMachine) : undefined;
    this.probe = this.pico && new BoardProbe(this.pico);
    machine.onEvent(({ event, timeUs }) => {
      if (event === "reset") this.resetUs = timeUs;
    });
    for (const [id, { part, key, value }] of values) {
      try {
        this.pico?.part(part).set(key, value);
      } catch {
        values.delete(id); // The project no longer lists that part.
      }
    }
    web.device = this;
    this.timer = setInterval(() => web.hasPages && this.publish(), FRAME_MS);
    this.publish();
  }

  /** As the machine's, but it waits out a pause, and a halt ends it. */
  async runFor(ms: number, stop: AbortSignal): Promise<void> {
    const endUs = this.machine.timeUs + ms * 1000;
    // Less than a nanosecond is rounding.
    while (!stop.aborted && endUs - this.machine.timeUs > 1e-3) {
      if (this.stopped) return;
      if (this.isPaused) await sleep(FRAME_MS);
      else await this.runSlice((endUs - this.machine.timeUs) / 1000, stop);
    }
  }

  /** Waits while the board is halted. Returns whether the page then reset it. */
  async awaitReset(stop: AbortSignal): Promise<boolean> {
    while (this.stopped && !stop.aborted) await sleep(FRAME_MS);
    const { wasReset } = this;
    this.wasReset = false;
    return wasReset;
  }

  /** Stops the board where it is, until it is reset. */
  halt(cause: string, detail?: string): void {
    this.stopped ??= { phase: "failed", text: cause, detail, awaitsReset: true };
    this.slice.abort();
    this.publish();
  }

  write(bytes: Uint8Array): void {
    this.machine.write(bytes);
  }

  command(command: BoardCommand): void {
    switch (command.type) {
      case "pause":
        this.isPaused = command.paused;
        this.slice.abort();
        break;
      case "reset":
        if (!this.pico) return;
        this.pico.powerCycle();
        this.wasReset = this.stopped !== undefined;
        this.stopped = undefined;
        break;
      case "hold":
        this.probe?.hold(command.pin, command.level);
        break;
      case "set":
        this.set(command);
    }
    this.publish();
  }

  close(): void {
    clearInterval(this.timer);
    this.stopped = { phase: "idle", text: "Stopped" };
    this.publish();
    this.web.device = undefined;
  }

  private async runSlice(ms: number, stop: AbortSignal): Promise<void> {
    const slice = (this.slice = new AbortController());
    const abort = (): void => slice.abort();
    stop.addEventListener("abort", abort);
    try {
      await this.machine.runFor(ms, slice.signal);
    } finally {
      stop.removeEventListener("abort", abort);
    }
  }

  private set(command: SetCommand): void {
    const { part: name, key, value } = command;
    const { pico } = this;
    if (!pico) return;
    const part = pico.part(name);
    if (part.type !== "button") {
      part.set(key, value);
      this.values.set(`${name}.${key}`, command);
      return;
    }
    const waitUs = (this.buttonDueUs.get(name) ?? -Infinity) + SHORTEST_PRESS_US - pico.timeUs;
    const press = (): void => part.set("pressed", Boolean(value));
    const waits = waitUs > 0 && !this.isPaused && !this.stopped;
    this.buttonDueUs.set(name, pico.timeUs + (waits ? waitUs : 0));
    if (waits) pico.scheduler.after(waitUs * 1000, press);
    else press();
  }

  private publish(): void {
    const { web, machine, isPaused } = this;
    const moving: Status = isPaused
      ? { phase: "paused", text: "Paused" }
      : { phase: "live", text: "Running" };
    web.setStatus(this.stopped ?? moving);
    const board = {
      timeUs: Math.round(machine.timeUs - this.resetUs),
      paused: isPaused,
      canReset: this.pico !== undefined,
      ...(this.probe?.read() ?? { pins: [], parts: [] }),
    };
    web.show({ type: "board", board });
  }
}
