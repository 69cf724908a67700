// WS2812 LEDs on a state machine of PIO1, which the DMA feeds. No interrupt can disturb the timing.

import { Status } from "../../core/status.ts";
import type { Uint32 } from "../../core/types.ts";
import { sourceAddress } from "../../io/dma-address.ts";
import { LedStrip, type LedStripOptions } from "../../io/led-strip.ts";
import { read32, write32 } from "../../io/mmio.ts";
import { claimFirstFree, type NumberedClaim } from "../../io/numbered-claims.ts";
import { releasePins } from "../../io/pin-claims.ts";
import { toField } from "../../io/register.ts";
import { busyWaitUs, sleep, uptimeUs } from "../../io/time.ts";
import { clearBits, setBits } from "./access.ts";
import { DmaChannel } from "./dma.ts";
import { systemClockHz } from "./frequencies.ts";
import { PULL_DOWN, routePin } from "./pads.ts";
import { pinName, type GpioPin } from "./pins.ts";
import { DMA_CH0_CTRL_TRIG as DMA_CTRL, TREQ_PIO1_TX0 } from "./registers/dma.ts";
import { FUNCSEL_NULL } from "./registers/gpio.ts";
import {
  FUNCSEL_PIO1,
  INSTRUCTION_COUNT,
  MACHINE_COUNT,
  MACHINE_STRIDE,
  PIO1_BASE,
  PIO_CTRL,
  PIO_FSTAT,
  PIO_INSTR_MEM0,
  PIO_SM0_CLKDIV,
  PIO_SM0_EXECCTRL as EXECCTRL,
  PIO_SM0_INSTR,
  PIO_SM0_PINCTRL as PINCTRL,
  PIO_SM0_SHIFTCTRL as SHIFTCTRL,
  PIO_TXF0,
} from "./registers/pio.ts";
import { RESETS_RESET } from "./registers/system.ts";
import { releaseBlocks } from "./resets.ts";

const OUT_X_1 = 0x6021;
const SET_PINS = 0xe000;
const SET_PINDIRS = 0xe080;
const MOV_PINS_X = 0xa001;
const DELAY = 0x100;

/**
 * In ticks of 50 ns. A 0 is 350 ns high and 900 low, and a 1 is 750 high and 500 low, which suits
 * both the WS2812 and the WS2812B. With no data it waits at the first instruction, with the pin low.
 */
const PROGRAM = [OUT_X_1, SET_PINS + 1 + 6 * DELAY, MOV_PINS_X + 7 * DELAY, SET_PINS + 8 * DELAY];
const ORIGIN = INSTRUCTION_COUNT - 4;
const TICK_HZ = 20_000_000;
const US_PER_BYTE = 10;
/** The low that ends a frame. Older parts need 50 µs, and newer ones 280. */
const RESET_US = 300;
/** Eight bytes in the FIFO, and one being sent. */
const FIFO_DRAIN_US = 9 * US_PER_BYTE;

class Ws2812 extends LedStrip {
  private readonly dma: DmaChannel = new DmaChannel();
  private machine: NumberedClaim | undefined = undefined;

  constructor(
    private readonly pin: number,
    options: LedStripOptions,
  ) {
    super({ name: "an LED strip", pins: [pinName(pin, "an LED strip", true)] }, options);
  }

  protected connect(): Status {
    const divider = Math.round((systemClockHz() * 256) / TICK_HZ);
    if (this.frameAddress() === 0) return Status.Unimplemented;
    if (divider < 256 || !releaseBlocks(RESETS_RESET.PIO1)) return Status.Internal;
    const machine = claimFirstFree("PIO1 SM", MACHINE_COUNT);
    if (machine === undefined) return Status.ResourceExhausted;
    if (!this.dma.claim()) {
      releasePins(machine);
      return Status.ResourceExhausted;
    }
    this.machine = machine;
    PROGRAM.forEach((word, i) =>
      write32(PIO1_BASE + PIO_INSTR_MEM0.offset + 4 * (ORIGIN + i), word),
    );
    startMachine(machine.index, this.pin, divider);
    routePin(this.pin, FUNCSEL_PIO1, PULL_DOWN);
    return Status.Ok;
  }

  protected disconnect(): void {
    const machine = this.machine;
    if (machine === undefined) return;
    this.dma.release();
    // The bytes that are in the FIFO go out whole, since a cut pulse would read as a wrong bit.
    busyWaitUs(FIFO_DRAIN_US + RESET_US);
    routePin(this.pin, FUNCSEL_NULL, PULL_DOWN);
    clearBits(PIO1_BASE + PIO_CTRL.offset, 1 << machine.index);
    releasePins(machine);
    this.machine = undefined;
  }

  protected async send(): Promise<Status> {
    const machine = this.machine;
    if (machine === undefined) return Status.FailedPrecondition;
    this.startFrame(machine.index);
    const endUs = uptimeUs() + this.frame.length * US_PER_BYTE + RESET_US;
    while (uptimeUs() < endUs) await sleep(Math.ceil((endUs - uptimeUs()) / 1000));
    if (this.machine !== machine) return Status.Cancelled;
    const isEmpty =
      read32(PIO1_BASE + PIO_FSTAT.offset) & toField(1 << machine.index, PIO_FSTAT.TXEMPTY);
    if (isEmpty && this.dma.left() === 0) return Status.Ok;
    this.dma.abort();
    return Status.DeadlineExceeded;
  }

  /** @native */
  private frameAddress(): Uint32 {
    return sourceAddress(this.frame);
  }

  /** @native */
  private startFrame(machine: number): void {
    // The bus repeats a byte across the word, so the machine finds it at the top.
    const fifo = PIO1_BASE + PIO_TXF0.offset + 4 * machine;
    const control = toField(TREQ_PIO1_TX0 + machine, DMA_CTRL.TREQ_SEL) | DMA_CTRL.INCR_READ;
    this.dma.prepare(this.frameAddress(), fifo, this.frame.length, control, this.dma.index);
    this.dma.start();
  }
}

/** @param divider in 256ths. */
function startMachine(index: number, pin: number, divider: number): void {
  const base = PIO1_BASE + index * MACHINE_STRIDE;
  const control = PIO1_BASE + PIO_CTRL.offset;
  const bit = 1 << index;
  clearBits(control, bit);
  write32(base + PIO_SM0_CLKDIV.offset, divider << 8);
  const loop =
    toField(INSTRUCTION_COUNT - 1, EXECCTRL.WRAP_TOP) | toField(ORIGIN, EXECCTRL.WRAP_BOTTOM);
  write32(base + EXECCTRL.offset, loop);
  // Changing the join empties the FIFO.
  write32(base + SHIFTCTRL.offset, 0);
  const shifting = SHIFTCTRL.FJOIN_TX | SHIFTCTRL.AUTOPULL | toField(8, SHIFTCTRL.PULL_THRESH);
  write32(base + SHIFTCTRL.offset, shifting);
  const setPins = toField(1, PINCTRL.SET_COUNT) | toField(pin, PINCTRL.SET_BASE);
  const outPins = toField(1, PINCTRL.OUT_COUNT) | toField(pin, PINCTRL.OUT_BASE);
  write32(base + PINCTRL.offset, setPins | outPins);
  setBits(control, toField(bit, PIO_CTRL.SM_RESTART) | toField(bit, PIO_CTRL.CLKDIV_RESTART));
  // The last is a JMP, whose opcode is 0.
  for (const word of [SET_PINS, SET_PINDIRS + 1, ORIGIN])
    write32(base + PIO_SM0_INSTR.offset, word);
  setBits(control, bit);
}

/** Up to four strips, each of which takes a DMA channel. */
export function ws2812(/** @pin GP */ pin: GpioPin, options: LedStripOptions): LedStrip {
  return new Ws2812(pin, options);
}
