import type { Alarm, Scheduler } from "../scheduler.ts";
import { Counter } from "../counter.ts";
import { PioCore, type PioShared } from "./pio-core.ts";

const SIDE_PINDIR = 1 << 29;
const SIDE_EN = 1 << 30;
const DIVIDER_ONE = 256;

export interface PioHost extends PioShared {
  instructionAt(address: number): number;
  /** A machine has run an instruction, and its FIFOs or the flags may have changed. */
  stepped(): void;
}

/** A PIO state machine in device time. It sleeps through delays and stalls. */
export class PioMachine {
  core: PioCore;
  pc = 0;
  /** An instruction that was written to INSTR, and has stalled. */
  forced: number | undefined;
  private isEnabled = false;
  private isStalled = false;
  /** Cycles of clk_sys since the divider was restarted. */
  private readonly cycles: Counter;
  /** In 256ths of a cycle. */
  private divider = DIVIDER_ONE;
  private dueTick = 0;
  private readonly alarm: Alarm;

  constructor(
    private readonly index: number,
    scheduler: Scheduler,
    private readonly host: PioHost,
  ) {
    this.core = new PioCore(index, host);
    this.cycles = new Counter(scheduler);
    this.alarm = scheduler.alarm(() => this.step());
  }

  reset(): void {
    this.setEnabled(false);
    this.core = new PioCore(this.index, this.host);
    this.pc = 0;
    this.forced = undefined;
  }

  /** `register` is CLKDIV. */
  setClock(systemHz: number, register: number): void {
    this.cycles.setRate(systemHz);
    this.divider = (register >>> 8) + (register >>> 16 === 0 ? 0x10000 * DIVIDER_ONE : 0);
    this.restartDivider();
  }

  restartDivider(): void {
    this.cycles.count = 0;
    this.runAt(1);
  }

  setEnabled(isEnabled: boolean): void {
    if (isEnabled === this.isEnabled) return;
    this.isEnabled = isEnabled;
    this.runAt(this.nextTick());
  }

  restart(): void {
    this.core.restart();
    this.forced = undefined;
    this.runAt(this.nextTick());
  }

  /** Runs an instruction at once, whether or not the machine is enabled. */
  force(instruction: number): void {
    this.forced = this.run(instruction) ? undefined : instruction;
    if (this.forced === undefined) this.pc = this.core.jump ?? this.pc;
    this.wake();
  }

  /** Something has changed that a stalled instruction may be waiting for. */
  wake(): void {
    if (this.isStalled) this.runAt(this.nextTick());
  }

  private nextTick(): number {
    return Math.ceil(((this.cycles.count + 1) * DIVIDER_ONE) / this.divider);
  }

  /** A fractional divider makes some ticks a cycle longer than others. */
  private runAt(tick: number): void {
    this.isStalled = false;
    this.dueTick = tick;
    const cycle = Math.floor((tick * this.divider) / DIVIDER_ONE);
    this.alarm.at(this.isEnabled ? this.cycles.timeOf(cycle) : Infinity);
  }

  private step(): void {
    const { core, host } = this;
    const inserted = this.forced ?? core.injected;
    const instruction = inserted ?? host.instructionAt(this.pc);
    const { length } = core.txFifo;
    core.injected = undefined;
    if (this.run(instruction)) {
      this.pc = core.jump ?? (inserted === undefined ? this.following() : this.pc);
      const ignoresDelay = this.forced !== undefined || core.injected !== undefined;
      this.forced = undefined;
      this.runAt(this.dueTick + 1 + (ignoresDelay ? 0 : this.delayOf(instruction)));
    } else {
      if (this.forced === undefined) core.injected = inserted;
      this.isStalled = true;
      if (core.txFifo.length !== length) this.runAt(this.dueTick + 1);
    }
    host.stepped();
  }

  /** Side-set acts even if the instruction stalls, and wins over its writes to the same pins. */
  private run(instruction: number): boolean {
    const { core } = this;
    const { execControl, pinControl } = core;
    const isDone = core.execute(instruction);
    core.refill();
    const bits = pinControl >>> 29;
    const isOptional = (execControl & SIDE_EN) !== 0;
    if (bits > 0 && (!isOptional || instruction & 0x1000)) {
      const base = (pinControl >> 10) & 0x1f;
      const count = bits - Number(isOptional);
      this.host.writePins(
        (execControl & SIDE_PINDIR) !== 0,
        base,
        count,
        instruction >> (13 - bits),
      );
    }
    return isDone;
  }

  private delayOf(instruction: number): number {
    return (instruction >> 8) & (0x1f >> (this.core.pinControl >>> 29));
  }

  private following(): number {
    const { execControl } = this.core;
    const wraps = this.pc === ((execControl >> 12) & 0x1f);
    return (wraps ? execControl >> 7 : this.pc + 1) & 0x1f;
  }
}
