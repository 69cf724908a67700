import { setImmediate as settle } from "node:timers/promises";
import { NS_PER_MS, NS_PER_US, Scheduler } from "../emulator/scheduler.ts";
import { attachHardware, type Hardware } from "../io/hardware.ts";
import { deliverInterrupts } from "../io/interrupts.ts";
import { uptimeUs } from "../io/time.ts";

/** Stands for a chip's registers behind `read32` and `write32`. */
export interface RegisterModel {
  read32(address: number): number;
  write32(address: number, value: number): void;
  /** The interrupt lines that are raised now. */
  pendingInterrupts?(): readonly number[];
  /** A model that keeps its own time has both of these, and the clock follows it. */
  nowUs?(): number;
  idle?(limitUs: number): void;
}

interface Timer {
  dueUs: number;
  readonly periodUs: number | undefined;
  readonly run: () => void;
}

type Callback = (...args: unknown[]) => void;

/** Each look at the clock takes this long, so that a polling loop reaches its deadline. */
const READ_COST_NS = 250;
/** How often the application gets a turn while a register model may be raising interrupts. */
const MODEL_STEP_US = 250;
const DEFAULT_LIMIT_MS = 60_000;

/**
 * Device time for a test. Until `restore`, it stands behind `setTimeout`, `setInterval`, `sleep`,
 * `uptimeUs`, `micros`, `performance.now` and every driver's deadline, and passes only in `advance`, in `run`, and
 * while device code blocks.
 */
export class FakeClock {
  private static current: FakeClock | undefined;

  /** @internal The time of mocks and parts, which goes on while device code blocks. */
  readonly scheduler = new Scheduler();
  /** @internal Told of each new timer. */
  onTimer: (() => void) | undefined;
  private readonly timers = new Map<unknown, Timer>();
  private nextId = 1;
  private readonly realTimers: object;

  /** Replaces the clock before it, if that was not restored. */
  constructor(private readonly registers?: RegisterModel) {
    FakeClock.current?.restore();
    FakeClock.current = this;
    const { setTimeout, setInterval, clearTimeout, clearInterval } = globalThis;
    this.realTimers = { setTimeout, setInterval, clearTimeout, clearInterval };
    const clear = (id: unknown): void => {
      if (typeof id === "object") clearTimeout(id as NodeJS.Timeout);
      else this.timers.delete(id);
    };
    Object.assign(globalThis, {
      setTimeout: (callback: Callback, delayMs?: number, ...args: unknown[]) =>
        this.addTimer(() => callback(...args), delayMs, false),
      setInterval: (callback: Callback, periodMs?: number, ...args: unknown[]) =>
        this.addTimer(() => callback(...args), periodMs, true),
      clearTimeout: clear,
      clearInterval: clear,
    });
    performance.now = () => uptimeUs() / 1000;
    attachHardware(this.asHardware());
  }

  get nowUs(): number {
    return this.registers?.nowUs?.() ?? this.scheduler.nowNs / NS_PER_US;
  }

  /** Lets `ms` pass. Timers fire at their own times, and promises settle in between. */
  async advance(ms: number): Promise<void> {
    checkDuration(ms);
    await this.runUntil(this.nowUs + ms * 1000, () => false);
  }

  /** Lets time pass until `promise` settles. Rejects if that takes more than `limitMs`. */
  async run<Value>(promise: Promise<Value>, limitMs = DEFAULT_LIMIT_MS): Promise<Value> {
    checkDuration(limitMs);
    let isSettled = false;
    const mark = (): void => void (isSettled = true);
    promise.then(mark, mark);
    await this.runUntil(this.nowUs + limitMs * 1000, () => isSettled);
    if (!isSettled) throw new Error(`The promise was still pending after ${limitMs} ms.`);
    return promise;
  }

  /** Has something happen outside the chip in `ms`, even in the middle of a blocking call. */
  after(ms: number, event: () => void): void {
    checkDuration(ms);
    this.scheduler.after(ms * NS_PER_MS, event);
  }

  /** Gives the real timers back, and drops those still set. */
  restore(): void {
    if (FakeClock.current !== this) return;
    FakeClock.current = undefined;
    this.timers.clear();
    Object.assign(globalThis, this.realTimers);
    Reflect.deleteProperty(performance, "now");
    attachHardware(undefined);
  }

  private addTimer(run: () => void, ms: number | undefined, repeats: boolean): number {
    // As in Node, nothing comes sooner than 1 ms; so a timer that sets itself again lets time pass.
    const delayUs = Math.max(1, ms || 0) * 1000;
    const periodUs = repeats ? delayUs : undefined;
    this.timers.set(this.nextId, { dueUs: this.nowUs + delayUs, periodUs, run });
    this.onTimer?.();
    return this.nextId++;
  }

  private async runUntil(endUs: number, isDone: () => boolean): Promise<void> {
    for (await settle(); !isDone(); await settle()) {
      const [id, timer] = this.earliestTimer() ?? [];
      const nowUs = this.nowUs;
      if (timer && timer.dueUs <= Math.min(nowUs, endUs)) {
        if (timer.periodUs === undefined) this.timers.delete(id);
        // As on a board, an interval does not make up for the periods that it missed.
        else if (timer.dueUs + timer.periodUs > nowUs) timer.dueUs += timer.periodUs;
        else timer.dueUs = nowUs + timer.periodUs;
        timer.run();
      } else if (nowUs < endUs) {
        const stepUs = this.registers?.pendingInterrupts ? MODEL_STEP_US : Infinity;
        this.idle(Math.min(stepUs, Math.min(timer?.dueUs ?? Infinity, endUs) - nowUs));
        deliverInterrupts();
      } else {
        return;
      }
    }
  }

  private earliestTimer(): [unknown, Timer] | undefined {
    let earliest: [unknown, Timer] | undefined;
    for (const entry of this.timers) {
      if (!earliest || entry[1].dueUs < earliest[1].dueUs) earliest = entry;
    }
    return earliest;
  }

  /** Goes on to the next event outside the chip, or by `limitUs`. */
  private idle(limitUs: number): void {
    const { scheduler, registers } = this;
    if (registers?.idle) {
      const untilEventUs = Math.max(0, scheduler.nextNs / NS_PER_US - this.nowUs);
      registers.idle(Math.ceil(Math.min(limitUs, untilEventUs)));
      scheduler.advanceTo(this.nowUs * NS_PER_US);
    } else {
      scheduler.advanceTo(
        Math.min(scheduler.nextNs, scheduler.nowNs + Math.ceil(limitUs * NS_PER_US)),
      );
    }
  }

  private asHardware(): Hardware {
    const { scheduler, registers } = this;
    const modelFor = (address: number): RegisterModel => {
      if (registers) return registers;
      throw new Error(
        `There is no register at 0x${address.toString(16)}: give the FakeClock a register model.`,
      );
    };
    return {
      read32: (address) => modelFor(address).read32(address),
      write32: (address, value) => modelFor(address).write32(address, value),
      pendingInterrupts: () => registers?.pendingInterrupts?.() ?? [],
      alarm: (delayUs, callback) => {
        this.onTimer?.();
        const alarm = scheduler.alarm(callback);
        alarm.at(Math.floor(this.nowUs + delayUs) * NS_PER_US);
        return () => alarm.cancel();
      },
      idle: (limitUs) => this.idle(limitUs),
      nowUs: () => {
        if (registers?.nowUs) return registers.nowUs();
        scheduler.advanceTo(scheduler.nowNs + READ_COST_NS);
        return this.nowUs;
      },
    };
  }
}

function checkDuration(ms: number): void {
  if (!(ms >= 0 && ms < Infinity)) throw new RangeError(`${ms} is not a number of milliseconds.`);
}
