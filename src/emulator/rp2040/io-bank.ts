import { Violation } from "../machine.ts";
import { type Line, Net, Strength } from "../wires/net.ts";
import { ALL_BITS, Block, READ_ONLY, repeated } from "../block.ts";
import type { Signal } from "./signal.ts";

export const PIN_COUNT = 30;
const PINS = Array.from({ length: PIN_COUNT }, (_, pin) => pin);

export const FUNCSEL_UART = 2;
export const FUNCSEL_I2C = 3;
export const FUNCSEL_SIO = 5;
const FUNCSEL_NULL = 0x1f;

const PAD_PDE = 1 << 2;
const PAD_PUE = 1 << 3;
const PAD_IE = 1 << 6;
const PAD_OD = 1 << 7;

const INTR0 = 0xf0;
const PROC0_INTE0 = 0x100;
const PROC0_INTF0 = 0x110;
const PROC0_INTS0 = 0x120;
const PROC1_INTE0 = 0x130;

const LEVEL_LOW = 1;
const LEVEL_HIGH = 2;
const EDGE_LOW = 4;
const EDGE_HIGH = 8;
const EDGES = 0xcccccccc;

export const padOffset = (pin: number): number => 4 + 4 * pin;
export const ctrlOffset = (pin: number): number => 4 + 8 * pin;

/** Applies one of GPIO_CTRL's override fields: pass, invert, force low, force high. */
function override(level: boolean, ctrl: number, shift: number): boolean {
  const mode = (ctrl >> shift) & 3;
  return mode < 2 ? level !== (mode === 1) : mode === 3;
}

export class Pads extends Block {
  constructor(private readonly changed: (pin: number) => void) {
    super("PADS_BANK0", {
      0: [0, 1], // VOLTAGE_SELECT
      ...repeated(padOffset(0), PIN_COUNT, [0x56, 0xff]),
      ...repeated(padOffset(PIN_COUNT), 2, [0xda, 0xff]), // SWCLK and SWD
      [padOffset(PIN_COUNT + 1)]: [0x5a, 0xff],
    });
  }

  of(pin: number): number {
    return this.get(padOffset(pin));
  }

  override reset(): void {
    super.reset();
    PINS.forEach(this.changed);
  }

  override write(offset: number, value: number, written: number): void {
    super.write(offset, value, written);
    const pin = (offset >> 2) - 1;
    if (pin >= 0 && pin < PIN_COUNT) this.changed(pin);
  }
}

/** Takes peripheral signals to the pads and back, and raises the pin interrupts. */
export class IoBank extends Block {
  readonly nets = PINS.map(() => new Net());
  readonly pads = new Pads((pin) => this.refresh(pin));
  /** What SIO reads, a bit for each pin. */
  inputs = 0;
  private sioLevels = 0;
  private sioEnables = 0;
  private readonly drivers: Line[] = this.nets.map((net) => net.connect());
  private readonly pulls: Line[] = this.nets.map((net) => net.connect(Strength.PadPull));
  /** By function and pin. */
  private readonly routes = new Map<number, (Signal | undefined)[]>();
  private readonly selected: (Signal | undefined)[] = PINS.map(() => undefined);

  constructor(private readonly setInterrupt: (raised: boolean) => void) {
    super("IO_BANK0", {
      ...repeated(0, PIN_COUNT, READ_ONLY, 8),
      ...repeated(ctrlOffset(0), PIN_COUNT, [FUNCSEL_NULL, 0x3003331f], 8),
      ...repeated(INTR0, 4, READ_ONLY),
      ...repeated(PROC0_INTE0, 8, [0, ALL_BITS]),
      ...repeated(PROC0_INTS0, 4, READ_ONLY),
      ...repeated(PROC1_INTE0, 4, [0, ALL_BITS]),
    });
    this.nets.forEach((net, pin) => net.onChange(() => this.sense(pin)));
    this.reset();
  }

  /** Says which signal each pin carries under one function select. */
  addFunction(funcsel: number, signalOf: (pin: number) => Signal | undefined): void {
    const signals = PINS.map(signalOf);
    this.routes.set(funcsel, signals);
    for (const signal of new Set(signals)) {
      signal?.outputChanges.add(() => {
        for (const pin of signal.pins) this.drive(pin);
      });
    }
  }

  functionOf(pin: number): number {
    return this.get(ctrlOffset(pin)) & FUNCSEL_NULL;
  }

  hasNoFunction(pin: number): boolean {
    return this.functionOf(pin) === FUNCSEL_NULL;
  }

  readsPad(pin: number): boolean {
    return (this.pads.of(pin) & PAD_IE) !== 0;
  }

  setSioOutputs(levels: number, enables: number): void {
    let changed = (levels ^ this.sioLevels) | (enables ^ this.sioEnables);
    this.sioLevels = levels;
    this.sioEnables = enables;
    for (; changed !== 0; changed &= changed - 1) this.drive(31 - Math.clz32(changed & -changed));
  }

  /** Why the signal cannot get in or out of the chip, if it cannot. */
  routingProblem(signal: Signal, direction: "in" | "out" | "both"): Violation | undefined {
    const problem = (text: string): Violation => new Violation("unrouted-pin", text);
    if (signal.pins.length === 0) {
      const pins = [...this.routes].flatMap(([funcsel, signals]) =>
        PINS.filter((pin) => signals[pin] === signal).map((pin) => ({ funcsel, pin })),
      );
      return problem(
        `${signal.name} is in use but routed to no pin. Set FUNCSEL to ${pins[0].funcsel} on ` +
          `one of ${pins.map(({ pin }) => `GP${pin}`).join(", ")}`,
      );
    }
    const [pin] = signal.pins;
    if (direction !== "out" && !(this.pads.of(pin) & PAD_IE)) {
      return problem(`${signal.name} is routed to GP${pin}, whose pad has input off. Set IE`);
    }
    if (direction !== "in" && this.pads.of(pin) & PAD_OD) {
      return problem(`${signal.name} is routed to GP${pin}, whose pad has output off. Clear OD`);
    }
    return undefined;
  }

  override reset(): void {
    super.reset();
    for (const pin of PINS) this.refresh(pin);
    for (let word = 0; word < 16; word += 4)
      this.set(INTR0 + word, this.get(INTR0 + word) & ~EDGES);
    this.updateInterrupt();
  }

  override read(offset: number): number {
    if (offset >= PROC0_INTS0 && offset < PROC1_INTE0) return this.status(offset - PROC0_INTS0);
    if (offset < INTR0 && offset % 8 === 0) return this.pinStatus(offset / 8);
    return super.read(offset);
  }

  override write(offset: number, value: number, written: number): void {
    super.write(offset, value, written);
    if (offset < INTR0) this.refresh(offset >> 3);
    else if (offset < PROC0_INTE0) this.set(offset, this.get(offset) & ~(written & EDGES));
    this.updateInterrupt();
  }

  private refresh(pin: number): void {
    const before = this.selected[pin];
    const after = this.routes.get(this.functionOf(pin))?.[pin];
    if (before !== after) {
      this.selected[pin] = after;
      if (before) before.pins = before.pins.filter((other) => other !== pin);
      if (after) after.pins = [...after.pins, pin];
      if (before) this.feed(before);
    }
    // With both pulls on, the pad keeps its last level.
    const pulls = this.pads.of(pin) & (PAD_PUE | PAD_PDE);
    this.pulls[pin].drive(pulls === PAD_PUE ? true : pulls === PAD_PDE ? false : undefined);
    this.drive(pin);
    this.sense(pin);
  }

  private output(pin: number): boolean | undefined {
    const ctrl = this.get(ctrlOffset(pin));
    const isSio = (ctrl & FUNCSEL_NULL) === FUNCSEL_SIO;
    const signal = this.selected[pin]?.output;
    const enabled = isSio ? (this.sioEnables & (1 << pin)) !== 0 : signal !== undefined;
    const level = isSio ? (this.sioLevels & (1 << pin)) !== 0 : signal === true;
    return override(enabled, ctrl, 12) ? override(level, ctrl, 8) : undefined;
  }

  private drive(pin: number): void {
    this.drivers[pin].drive(this.pads.of(pin) & PAD_OD ? undefined : this.output(pin));
  }

  private padInput(pin: number): boolean {
    return this.readsPad(pin) && this.nets[pin].level;
  }

  private sense(pin: number): void {
    const ctrl = this.get(ctrlOffset(pin));
    const level = this.padInput(pin);
    if (override(level, ctrl, 16)) this.inputs |= 1 << pin;
    else this.inputs &= ~(1 << pin);
    this.latchEvents(pin, override(level, ctrl, 28));
    const signal = this.selected[pin];
    if (signal) this.feed(signal);
  }

  /** A peripheral whose input is routed to several pins sees their OR. */
  private feed(signal: Signal): void {
    let level = signal.pins.length === 0;
    for (const pin of signal.pins) level ||= (this.inputs & (1 << pin)) !== 0;
    signal.sense(level);
  }

  private latchEvents(pin: number, high: boolean): void {
    const word = 4 * (pin >> 3);
    const shift = 4 * (pin & 7);
    const events = this.get(INTR0 + word);
    if ((events >> shift) & (high ? LEVEL_HIGH : LEVEL_LOW)) return;
    const raised = high ? LEVEL_HIGH | EDGE_HIGH : LEVEL_LOW | EDGE_LOW;
    this.set(INTR0 + word, (events & ~((LEVEL_LOW | LEVEL_HIGH) << shift)) | (raised << shift));
    if ((this.get(PROC0_INTE0 + word) >> shift) & 0xf) this.updateInterrupt();
  }

  private status(word: number): number {
    return (this.get(INTR0 + word) & this.get(PROC0_INTE0 + word)) | this.get(PROC0_INTF0 + word);
  }

  private updateInterrupt(): void {
    this.setInterrupt((this.status(0) | this.status(4) | this.status(8) | this.status(12)) !== 0);
  }

  /** GPIOn_STATUS: OUTTOPAD, OETOPAD, INFROMPAD and INTOPERI. */
  private pinStatus(pin: number): number {
    const output = this.output(pin);
    return (
      (Number(output === true) << 9) |
      (Number(output !== undefined) << 13) |
      (Number(this.padInput(pin)) << 17) |
      (((this.inputs >> pin) & 1) << 19)
    );
  }
}
