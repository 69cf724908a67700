// The GPIO ports, and the multiplexer that joins a peripheral's signal to a pin.

import type { Pin } from "../../drivers/stm32f4/pins.ts";
import {
  AFRH,
  AFRL,
  BSRR,
  IDR,
  MODER,
  ODR,
  OSPEEDR,
  OTYPER,
  PinMode,
  PinPull,
  PUPDR,
} from "../../drivers/stm32f4/registers/gpio.ts";
import { Listeners } from "../../base/listeners.ts";
import { Violation } from "../machine.ts";
import { Net, Strength, type Line } from "../wires/net.ts";
import { ALL_BITS, Peripheral, READ_ONLY } from "./peripheral.ts";

export const PORT_LETTERS = ["A", "B", "C", "D", "E"] as const;
const PINS_PER_PORT = 16;
/** PA13 and PA14 in MODER. */
const SWD_MODE_BITS = 0x3c000000;
/** MODER, OSPEEDR and PUPDR after reset, where the debug port makes them other than zero. */
const DEBUG_PORT_SETTINGS: Readonly<Record<string, readonly number[]>> = {
  A: [0xa8000000, 0x0c000000, 0x64000000],
  B: [0x280, 0xc0, 0x100],
};

/** From the datasheets' alternate function tables: the function's number, then its pins. */
const ROUTES = {
  USART1_TX: [7, "PA9", "PB6"],
  USART1_RX: [7, "PA10", "PB7"],
  USART1_CTS: [7, "PA11"],
  USART1_RTS: [7, "PA12"],
  USART2_TX: [7, "PA2", "PD5"],
  USART2_RX: [7, "PA3", "PD6"],
  USART2_CTS: [7, "PA0", "PD3"],
  USART2_RTS: [7, "PA1", "PD4"],
  USART6_TX: [8, "PC6"],
  USART6_RX: [8, "PC7"],
  USART6_CTS: [8],
  USART6_RTS: [8],
  I2C1_SCL: [4, "PB6", "PB8"],
  I2C1_SDA: [4, "PB7", "PB9"],
  I2C2_SCL: [4, "PB10"],
  I2C2_SDA: [4, "PB11"],
  I2C3_SCL: [4, "PA8"],
  I2C3_SDA: [4, "PC9"],
  SPI1_SCK: [5, "PA5", "PB3"],
  SPI1_MISO: [5, "PA6", "PB4"],
  SPI1_MOSI: [5, "PA7", "PB5"],
  SPI2_SCK: [5, "PB10", "PB13"],
  SPI2_MISO: [5, "PB14", "PC2"],
  SPI2_MOSI: [5, "PB15", "PC3"],
  SPI3_SCK: [6, "PB3", "PC10"],
  SPI3_MISO: [6, "PB4", "PC11"],
  SPI3_MOSI: [6, "PB5", "PC12"],
  TIM1_CH1: [1, "PA8", "PE9"],
  TIM1_CH2: [1, "PA9", "PE11"],
  TIM1_CH3: [1, "PA10", "PE13"],
  TIM1_CH4: [1, "PA11", "PE14"],
  TIM2_CH1: [1, "PA0", "PA5", "PA15"],
  TIM2_CH2: [1, "PA1", "PB3"],
  TIM2_CH3: [1, "PA2", "PB10"],
  TIM2_CH4: [1, "PA3", "PB11"],
  TIM3_CH1: [2, "PA6", "PB4", "PC6"],
  TIM3_CH2: [2, "PA7", "PB5", "PC7"],
  TIM3_CH3: [2, "PB0", "PC8"],
  TIM3_CH4: [2, "PB1", "PC9"],
  TIM4_CH1: [2, "PB6", "PD12"],
  TIM4_CH2: [2, "PB7", "PD13"],
  TIM4_CH3: [2, "PB8", "PD14"],
  TIM4_CH4: [2, "PB9", "PD15"],
} as const satisfies Record<string, readonly [number, ...Pin[]]>;

export type SignalName = keyof typeof ROUTES;

/** A peripheral's end of whichever pin is routed to it. With none, it reads high. */
export class PinSignal implements Line {
  pad: Pad | undefined;
  output: boolean | undefined;
  level = true;
  private readonly listeners = new Listeners<boolean>();

  constructor(readonly name: SignalName) {}

  drive(level: boolean | undefined): void {
    this.output = level;
    this.pad?.refresh();
  }

  onChange(listener: (level: boolean) => void): () => void {
    return this.listeners.add(listener);
  }

  sample(): void {
    const level = this.pad?.net.level ?? true;
    if (level === this.level) return;
    this.level = level;
    this.listeners.emit(level);
  }

  requirePad(): Pad {
    if (this.pad) return this.pad;
    const [alternate, ...pins] = ROUTES[this.name];
    throw new Violation(
      "unrouted-pin",
      `${this.name} is in use but reaches no pin. Put ${pins.join(" or ")} in alternate function ${alternate}.`,
    );
  }
}

export class Pad {
  readonly net = new Net();
  private signal: PinSignal | undefined;
  private readonly driver = this.net.connect();
  private readonly resistor = this.net.connect(Strength.PadPull);

  constructor(
    readonly name: Pin,
    private readonly port: GpioPort,
    private readonly bit: number,
    /** By alternate function. */
    private readonly signals: ReadonlyMap<number, PinSignal>,
  ) {
    this.net.onChange(() => this.signal?.sample());
  }

  get isOpenDrain(): boolean {
    return this.field(OTYPER, 1) === 1;
  }

  get isAnalog(): boolean {
    return this.field(MODER, 2) === PinMode.Analog;
  }

  /** An analogue pin's input buffer is off. */
  get input(): boolean {
    return !this.isAnalog && this.net.level;
  }

  refresh(): void {
    const mode = this.field(MODER, 2);
    const before = this.signal;
    const alternate = this.field(this.bit < 8 ? AFRL : AFRH, 4);
    this.signal = mode === PinMode.Alternate ? this.signals.get(alternate) : undefined;
    if (before?.pad === this) before.pad = undefined;
    if (this.signal) this.signal.pad = this;

    const pull = this.field(PUPDR, 2);
    const level = mode === PinMode.Output ? this.field(ODR, 1) === 1 : this.signal?.output;
    const output = level && this.isOpenDrain ? undefined : level;
    if (output !== undefined) this.driver.drive(output);
    this.resistor.drive(pull === PinPull.None ? undefined : pull === PinPull.Up);
    this.driver.drive(output);
    before?.sample();
    this.signal?.sample();
  }

  private field(register: { readonly offset: number }, width: number): number {
    return (this.port.peek(register) >>> ((this.bit * width) & 31)) & ((1 << width) - 1);
  }
}

export class GpioPort extends Peripheral {
  readonly pads: readonly Pad[];

  constructor(
    private readonly letter: string,
    signals: readonly PinSignal[],
  ) {
    const [mode, speed, pull] = DEBUG_PORT_SETTINGS[letter] ?? [0, 0, 0];
    super(`GPIO${letter}`, {
      [MODER.offset]: [mode, ALL_BITS],
      [OTYPER.offset]: [0, 0xffff],
      [OSPEEDR.offset]: [speed, ALL_BITS],
      [PUPDR.offset]: [pull, ALL_BITS],
      [IDR.offset]: READ_ONLY,
      [ODR.offset]: [0, 0xffff],
      [BSRR.offset]: READ_ONLY,
      [AFRL.offset]: [0, ALL_BITS],
      [AFRH.offset]: [0, ALL_BITS],
    });
    this.pads = Array.from({ length: PINS_PER_PORT }, (_, bit) => {
      const name = `P${letter}${bit}` as Pin;
      const served = signals.filter((signal) => ROUTES[signal.name].some((pin) => pin === name));
      return new Pad(name, this, bit, new Map(served.map((each) => [ROUTES[each.name][0], each])));
    });
    this.refresh();
  }

  override reset(): void {
    super.reset();
    this.refresh();
  }

  override read(offset: number): number {
    if (offset !== IDR.offset) return super.read(offset);
    return this.pads.reduce((levels, pad, bit) => levels | (Number(pad.input) << bit), 0);
  }

  override write(offset: number, value: number): void {
    if (offset === MODER.offset) this.checkDebugPins(value ^ this.peek(MODER));
    if (offset === BSRR.offset) super.write(ODR.offset, (this.peek(ODR) & ~(value >>> 16)) | value);
    else super.write(offset, value);
    this.refresh();
  }

  private refresh(): void {
    for (const pad of this.pads) pad.refresh();
  }

  /** Taking those pins is a choice; taking them along with others is an accident. */
  private checkDebugPins(changed: number): void {
    if (this.letter !== "A" || !(changed & SWD_MODE_BITS && changed & ~SWD_MODE_BITS)) return;
    throw new Violation(
      "bad-setting",
      "A write to GPIOA's MODER also changed PA13 or PA14, which cuts off the debugger. " +
        "Change only your own pin's field.",
    );
  }
}

export function createSignals(): Record<SignalName, PinSignal> {
  const names = Object.keys(ROUTES) as SignalName[];
  const entries = names.map((name) => [name, new PinSignal(name)]);
  return Object.fromEntries(entries) as Record<SignalName, PinSignal>;
}
