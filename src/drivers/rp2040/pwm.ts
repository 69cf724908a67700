import { log } from "../../core/log.ts";
import { Status } from "../../core/status.ts";
import type { Uint32 } from "../../core/types.ts";
import { Deadline } from "../../io/deadline.ts";
import { maskInterrupts, restoreInterrupts } from "../../io/interrupts.ts";
import { read32, write32 } from "../../io/mmio.ts";
import { PwmChannel, PwmCounter } from "../../io/pwm/pwm-channel.ts";
import type { PwmOptions, PwmOutput } from "../../io/pwm/pwm-output.ts";
import { toField } from "../../io/register.ts";
import { clearBits, setBits } from "./access.ts";
import { systemClockHz } from "./frequencies.ts";
import { PULL_DOWN, PULL_NONE, PULL_UP, routePin } from "./pads.ts";
import { pinName, type GpioPin } from "./pins.ts";
import { FUNCSEL_NULL } from "./registers/gpio.ts";
import {
  FUNCSEL_PWM,
  PWM_BASE,
  PWM_CH0_CC,
  PWM_CH0_CSR,
  PWM_CH0_CTR,
  PWM_CH0_DIV,
  PWM_CH0_TOP,
  PWM_INTR,
  SLICE_STRIDE,
} from "./registers/pwm.ts";
import { RESETS_RESET } from "./registers/system.ts";
import { releaseBlocks } from "./resets.ts";

/** For the build's check: the slices, and the pins of each of their channels. */
export const OUTPUTS = [
  ["GP0 GP16", "GP1 GP17"],
  ["GP2 GP18", "GP3 GP19"],
  ["GP4 GP20", "GP5 GP21"],
  ["GP6 GP22", "GP7 GP23"],
  ["GP8 GP24", "GP9 GP25"],
  ["GP10 GP26", "GP11 GP27"],
  ["GP12 GP28", "GP13 GP29"],
  ["GP14", "GP15"],
] as const;

const MAX_DIVIDER = 255;
/** The longest period is 134 ms at 125 MHz. */
const WRAP_TIMEOUT_US = 2_000_000;

/** By slice, for those that have been asked for. */
const counters: PwmCounter[] = [];

class Rp2040Pwm extends PwmChannel {
  private readonly base: Uint32;
  private readonly wrapFlag: number;
  private readonly deadline: Deadline = new Deadline();

  constructor(pin: number, options: PwmOptions) {
    const name = "a PWM output";
    const pins = [pinName(pin, name, true)];
    const slice = (pin >> 1) & 7;
    const counter = (counters[slice] ??= new PwmCounter(2, MAX_DIVIDER));
    super({ name, pins, pin, counter, channel: pin & 1 }, options);
    this.base = PWM_BASE + slice * SLICE_STRIDE;
    this.wrapFlag = 1 << slice;
  }

  protected counterClockHz(): number {
    return systemClockHz();
  }

  protected start(level: number, isFirst: boolean): Status {
    if (!releaseBlocks(RESETS_RESET.PWM)) return Status.Internal;
    const control = this.base + PWM_CH0_CSR.offset;
    const invert = this.channel === 0 ? PWM_CH0_CSR.A_INV : PWM_CH0_CSR.B_INV;
    if (isFirst) {
      write32(control, 0);
      write32(this.base + PWM_CH0_CC.offset, 0);
      write32(this.base + PWM_CH0_DIV.offset, toField(this.counter.divider, PWM_CH0_DIV.INT));
      write32(this.base + PWM_CH0_TOP.offset, this.counter.steps - 1);
      // Stopped on its last count, the slice is inactive until a whole period begins.
      write32(this.base + PWM_CH0_CTR.offset, this.counter.steps - 1);
    } else {
      // The level of the channel's last user has to be gone before the pin shows it.
      this.awaitLatch();
    }
    if (this.isActiveLow) setBits(control, invert);
    else clearBits(control, invert);
    routePin(this.pin, FUNCSEL_PWM, PULL_NONE);
    setBits(control, PWM_CH0_CSR.EN);
    this.writeLevel(level);
    return Status.Ok;
  }

  protected stop(isLast: boolean): void {
    routePin(this.pin, FUNCSEL_NULL, this.isActiveLow ? PULL_UP : PULL_DOWN);
    this.writeLevel(0);
    if (isLast) write32(this.base + PWM_CH0_CSR.offset, 0);
  }

  /** @native */
  protected writeLevel(level: number): void {
    const address = this.base + PWM_CH0_CC.offset;
    const shift = 16 * this.channel;
    // Both channels are in one word.
    const state = maskInterrupts();
    write32(address, (read32(address) & ~(PWM_CH0_CC.A << shift)) | (level << shift));
    write32(PWM_BASE + PWM_INTR.offset, this.wrapFlag);
    restoreInterrupts(state);
  }

  /**
   * DIV has no buffer, so it cannot change with the next period as TOP and CC do. Instead the
   * slice is stopped, and goes on from the same point of the new period.
   * @native
   */
  protected retime(level: number): void {
    const base = this.base;
    const { divider, steps } = this.counter;
    const shift = 16 * this.channel;
    // A stopped slice takes a pending level at once, in mid-period.
    this.awaitLatch();
    const oldLevel = (read32(base + PWM_CH0_CC.offset) >>> shift) & PWM_CH0_CC.A;
    const oldSteps = (read32(base + PWM_CH0_TOP.offset) & PWM_CH0_CC.A) + 1;
    const scale = Math.floor((steps * 0x8000) / oldSteps);
    swapTiming(base, oldLevel, scale, divider, steps, level, shift);
  }

  /** @native */
  protected reportClash(other: number, isSameChannel: boolean): void {
    if (isSameChannel) log.error("GP%u and GP%u are one PWM output", other, this.pin);
    else log.error("GP%u and GP%u share a PWM counter, so need one frequency", other, this.pin);
  }

  /**
   * Waits, for a period at most, until the last level that was written is in force.
   * @native
   */
  private awaitLatch(): void {
    this.deadline.start(WRAP_TIMEOUT_US);
    while ((read32(PWM_BASE + PWM_INTR.offset) & this.wrapFlag) === 0) {
      if (this.deadline.expired()) return;
    }
  }
}

/**
 * The pin holds its level throughout, so this must not wait for flash.
 * @param scale the new steps for each old one, with 15 fractional bits.
 * @native @ram
 */
function swapTiming(
  base: Uint32,
  oldLevel: number,
  scale: number,
  divider: number,
  steps: number,
  level: number,
  shift: number,
): void {
  const state = maskInterrupts();
  clearBits(base + PWM_CH0_CSR.offset, PWM_CH0_CSR.EN);
  const oldCount = read32(base + PWM_CH0_CTR.offset) & 0xffff;
  const wasActive = oldCount < oldLevel;
  const scaled = Math.imul(oldCount, scale) >>> 15;
  const count = wasActive ? Math.min(scaled, level - 1) : Math.max(scaled, level);
  // The pin shows CTR < CC at every moment, so each write in between must keep that as it is.
  write32(base + PWM_CH0_CC.offset, wasActive ? 0xffff << shift : 0);
  write32(base + PWM_CH0_DIV.offset, toField(divider, PWM_CH0_DIV.INT));
  write32(base + PWM_CH0_TOP.offset, steps - 1);
  write32(base + PWM_CH0_CTR.offset, Math.max(0, Math.min(count, steps - 1)));
  write32(base + PWM_CH0_CC.offset, level << shift);
  setBits(base + PWM_CH0_CSR.offset, PWM_CH0_CSR.EN);
  restoreInterrupts(state);
}

/** @counters OUTPUTS */
export function pwmOutput(/** @pin GP */ pin: GpioPin, options: PwmOptions): PwmOutput {
  return new Rp2040Pwm(pin, options);
}
