import { log } from "../../core/log.ts";
import { Status } from "../../core/status.ts";
import type { Uint32 } from "../../core/types.ts";
import { maskInterrupts, restoreInterrupts } from "../../io/interrupts.ts";
import { write32 } from "../../io/mmio.ts";
import { PwmChannel, PwmCounter } from "../../io/pwm/pwm-channel.ts";
import type { PwmOptions, PwmOutput } from "../../io/pwm/pwm-output.ts";
import { toField } from "../../io/register.ts";
import { makeInput, pinNumber, requirePin, routeFastPin } from "./pins.ts";
import { isApbClockOn, modify32, setApbClock, timerHz } from "./rcc.ts";
import { BDTR } from "./registers/advanced-timer.ts";
import { PinPull } from "./registers/gpio.ts";
import { CCER, CCMR1_Output as CCMR, CCR1, CR1, OutputMode, TIM1_BASE } from "./registers/pwm.ts";
import { APB1ENR, APB2ENR } from "./registers/rcc.ts";
import { ARR, EGR, PSC, TIM2_BASE, TIM3_BASE, TIM4_BASE } from "./registers/timer.ts";

export type PwmPin =
  | `PA${0 | 1 | 2 | 3 | 5 | 6 | 7 | 8 | 9 | 10 | 11 | 15}`
  | `PB${0 | 1 | 3 | 4 | 5 | 6 | 7 | 8 | 9 | 10 | 11}`
  | `PC${6 | 7 | 8 | 9}`
  | `PD${12 | 13 | 14 | 15}`
  | `PE${9 | 11 | 13 | 14}`;

/** TIM1 to TIM4, and the pins of each of their channels. */
export const OUTPUTS = [
  ["PA8 PE9", "PA9 PE11", "PA10 PE13", "PA11 PE14"],
  ["PA0 PA5 PA15", "PA1 PB3", "PA2 PB10", "PA3 PB11"],
  ["PA6 PB4 PC6", "PA7 PB5 PC7", "PB0 PC8", "PB1 PC9"],
  ["PB6 PD12", "PB7 PD13", "PB8 PD14", "PB9 PD15"],
] as const;
const BASES = [TIM1_BASE, TIM2_BASE, TIM3_BASE, TIM4_BASE];
const CLOCK_BITS = [APB2ENR.TIM1EN, APB1ENR.TIM2EN, APB1ENR.TIM3EN, APB1ENR.TIM4EN];
const CHANNELS = 4;
const MAX_DIVIDER = 0x8000;
const LETTER_A = 0x41;
const RUNNING = CR1.ARPE | CR1.CEN;

/** By timer, for those that have been asked for. */
const counters: PwmCounter[] = [];

class Stm32Pwm extends PwmChannel {
  private readonly timer: number;
  private readonly base: Uint32;

  constructor(pin: PwmPin, options: PwmOptions) {
    const name = "a PWM output";
    const outputs = OUTPUTS.join(",").split(",");
    const pins = [requirePin(pin, outputs.join(" "), name)];
    const output = outputs.findIndex((choices) => choices.split(" ").indexOf(pin) >= 0);
    const timer = Math.floor(output / CHANNELS);
    const counter = (counters[timer] ??= new PwmCounter(CHANNELS, MAX_DIVIDER));
    super({ name, pins, pin: pinNumber(pin), counter, channel: output % CHANNELS }, options);
    this.timer = timer;
    this.base = BASES[timer];
  }

  protected counterClockHz(): number {
    return timerHz(this.timer === 0 ? 2 : 1);
  }

  protected start(level: number, isFirst: boolean): Status {
    const { base, channel, timer } = this;
    const bus = timer === 0 ? 2 : 1;
    if (isFirst && isApbClockOn(bus, CLOCK_BITS[timer])) {
      log.error(
        "a PWM output cannot have TIM%u: a periodic timer or other code is using it",
        timer + 1,
      );
      return Status.AlreadyExists;
    }
    setApbClock(bus, CLOCK_BITS[timer], true);
    // Without the preload, the level of the channel's last user goes at once.
    this.setMode(toField(OutputMode.ForcedInactive, CCMR.OC1M));
    this.writeLevel(0);
    this.setMode(toField(OutputMode.Pwm, CCMR.OC1M) | CCMR.OC1PE);
    const output = CCER.CC1E | (this.isActiveLow ? CCER.CC1P : 0);
    modify32(base + CCER.offset, 0xf << (4 * channel), output << (4 * channel));
    if (timer === 0) write32(base + BDTR.offset, BDTR.MOE);
    routeFastPin(this.pin, timer < 2 ? 1 : 2, this.isActiveLow ? PinPull.Up : PinPull.Down);
    if (isFirst) {
      this.writeTiming(level);
      write32(base + EGR.offset, EGR.UG);
      write32(base + CR1.offset, RUNNING);
    } else {
      this.writeLevel(level);
    }
    return Status.Ok;
  }

  protected stop(isLast: boolean): void {
    makeInput(this.pin, this.isActiveLow ? PinPull.Up : PinPull.Down);
    modify32(this.base + CCER.offset, 0xf << (4 * this.channel), 0);
    if (!isLast) return;
    write32(this.base + CR1.offset, 0);
    setApbClock(this.timer === 0 ? 2 : 1, CLOCK_BITS[this.timer], false);
  }

  /** @native */
  protected writeLevel(level: number): void {
    write32(this.base + CCR1.offset + 4 * this.channel, level);
  }

  /** @native */
  protected retime(level: number): void {
    const state = maskInterrupts();
    // With updates held off, a period takes all three values or none.
    write32(this.base + CR1.offset, RUNNING | CR1.UDIS);
    this.writeTiming(level);
    write32(this.base + CR1.offset, RUNNING);
    restoreInterrupts(state);
  }

  /** @native */
  protected reportClash(other: number, isSameChannel: boolean): void {
    const { pin } = this;
    const first = LETTER_A + (other >> 4);
    const second = LETTER_A + (pin >> 4);
    if (isSameChannel) {
      log.error("P%c%u and P%c%u are one PWM output", first, other & 15, second, pin & 15);
    } else {
      log.error(
        "P%c%u and P%c%u share a PWM counter, so need one frequency",
        first,
        other & 15,
        second,
        pin & 15,
      );
    }
  }

  /** @native */
  private writeTiming(level: number): void {
    write32(this.base + PSC.offset, this.counter.divider - 1);
    write32(this.base + ARR.offset, this.counter.steps - 1);
    this.writeLevel(level);
  }

  private setMode(mode: number): void {
    const shift = 8 * (this.channel & 1);
    modify32(this.base + CCMR.offset + 2 * (this.channel & 2), 0xff << shift, mode << shift);
  }
}

/** @counters OUTPUTS */
export function pwmOutput(/** @pin */ pin: PwmPin, options: PwmOptions): PwmOutput {
  return new Stm32Pwm(pin, options);
}
