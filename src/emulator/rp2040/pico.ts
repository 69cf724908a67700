import { Listeners } from "../../base/listeners.ts";
import type { BoardWiring } from "../../boards/catalog.ts";
import { findBoard } from "../../formats/boards.ts";
import { demoParts } from "../../formats/parts.ts";
import type { MachineEvent, MachineOptions, ResetReason } from "../machine.ts";
import type { I2cPart, I2cWirePart } from "../parts/i2c-part.ts";
import type { SpiPart } from "../parts/spi-part.ts";
import type { Ws2812Part } from "../parts/ws2812.ts";
import type { WiredPart } from "../parts/wired-part.ts";
import { NS_PER_MS, NS_PER_US, Scheduler } from "../scheduler.ts";
import { UsbHost } from "../usb/host.ts";
import { VcdRecorder } from "../vcd.ts";
import type { Voltage } from "../wires/analog.ts";
import { I2cBus } from "../wires/i2c-bus.ts";
import type { Line, Net } from "../wires/net.ts";
import { PulseMeter, type PwmReading } from "../wires/pulse-meter.ts";
import { SerialTerminal } from "../wires/serial-terminal.ts";
import { SpiTarget, type SpiWiring } from "../wires/spi-target.ts";
import { Chip, uartOfPin } from "./chip.ts";
import type { FlashModel } from "./flash-chip.ts";
import { PIN_COUNT } from "./io-bank.ts";
import type { Uart } from "./uart.ts";
import { wireParts } from "./wiring.ts";

export interface I2cPins {
  readonly sda: number;
  readonly scl: number;
}

export type SpiPins = SpiWiring<number>;

/** As the firmware sees them: `tx` is the pin on which it sends. */
export interface UartPins {
  readonly tx: number;
  readonly rx: number;
  /** If given, the adapter pauses while the firmware holds this pin high. */
  readonly rts?: number;
}

export interface WiringOptions extends Pick<
  MachineOptions,
  "demo" | "parts" | "usb" | "vcdPath" | "vcdStepNs" | "baudRate"
> {
  /** The board's own pins; by default a Pico's. */
  readonly wiring?: BoardWiring<number>;
  readonly flash?: FlashModel;
  readonly crystalMhz?: number;
  /** How long the crystal takes to start. */
  readonly crystalSettlingMs?: number;
}

const PICO_WIRING = findBoard("pico").wiring as Required<BoardWiring<number>>;

function labelOf(pin: number, { console, i2c, button, led }: BoardWiring): string {
  const pins = {
    TX: console.tx,
    RX: console.rx,
    SDA: i2c?.sda,
    SCL: i2c?.scl,
    BUTTON: button?.pin,
    LED: led?.pin,
  };
  const use = Object.entries(pins).find(([, each]) => each === pin)?.[0];
  return use ? `GP${pin}_${use}` : `GP${pin}`;
}

const DEMO_FIRST_PRESS_MS = 700;
const DEMO_PRESS_EVERY_MS = 2000;
const DEMO_PRESS_LENGTH_MS = 150;
/** Firmware may enable a UART before it routes the pins, but not this long before. */
const ROUTING_GRACE_NS = 100 * NS_PER_MS;

/** A Raspberry Pi Pico and what is wired to it. Subclasses supply what runs on it. */
export abstract class Pico {
  readonly scheduler = new Scheduler();
  readonly chip: Chip;
  /** The computer on the USB socket. */
  readonly usb: UsbHost;
  readonly wiring: BoardWiring<number>;
  /** The bus that a part is on unless it says. */
  readonly i2cPins: I2cPins;
  readonly parts: readonly WiredPart[];
  protected readonly events = new Listeners<MachineEvent>();
  private readonly recorder: VcdRecorder | undefined;
  private readonly drivers = new Map<number, Line>();
  private readonly meters = new Map<Net, PulseMeter>();
  private readonly buses = new Map<string, I2cBus>();
  private readonly terminals = new Map<string, SerialTerminal>();

  /** With a USB console, its UART's pins have no adapter until something asks for it. */
  constructor(options: WiringOptions, hasUsbConsole = false) {
    const { demo, parts, vcdPath, baudRate, flash, crystalSettlingMs } = options;
    this.wiring = options.wiring ?? PICO_WIRING;
    this.i2cPins = this.wiring.i2c ?? PICO_WIRING.i2c;
    this.chip = new Chip(this.scheduler, flash);
    if (options.crystalMhz) this.chip.clocks.crystal.ratedHz = options.crystalMhz * 1e6;
    if (crystalSettlingMs) this.chip.clocks.crystal.settlingMs = crystalSettlingMs;
    this.usb = new UsbHost(this.scheduler, this.chip.usb, options.usb);
    if (!hasUsbConsole) this.uart(this.wiring.console);
    if (baudRate) this.console.format = { baudRate, dataBits: 8, parity: "none", stopBits: 1 };
    this.parts = wireParts(this, parts ?? (demo ? demoParts(this.wiring) : []));
    if (demo && !parts) this.playDemo();
    for (const net of this.chip.io.nets) this.meters.set(net, new PulseMeter(this.scheduler, net));
    if (vcdPath === undefined) return;
    const signals = this.chip.io.nets.map((net, pin) => ({ name: labelOf(pin, this.wiring), net }));
    this.recorder = new VcdRecorder(vcdPath, this.scheduler, signals, options.vcdStepNs);
  }

  /** The adapter on the console's pins. */
  get console(): SerialTerminal {
    return this.uart(this.wiring.console);
  }

  get timeUs(): number {
    return this.scheduler.nowNs / NS_PER_US;
  }

  onEvent(listener: (event: MachineEvent) => void): () => void {
    return this.events.add(listener);
  }

  /** The wire on GPIO `pin`. */
  pin(pin: number): Net {
    const net = this.chip.io.nets[pin];
    if (!net) throw new RangeError(`The Pico has no GP${pin}: pins are 0 to ${PIN_COUNT - 1}`);
    return net;
  }

  /** One of the parts that were listed, by its name or else its type. */
  part(name: string): WiredPart {
    const part = this.parts.find((each) => each.name === name);
    if (part) return part;
    const names = this.parts.map((each) => each.name).join(", ") || "none";
    throw new RangeError(`There is no part ${JSON.stringify(name)}; the board has ${names}`);
  }

  readPin(pin: number): boolean {
    return this.pin(pin).level;
  }

  /** Holds a pin high or low from outside; `undefined` lets go of it. */
  drivePin(pin: number, level: boolean | undefined): void {
    cached(this.drivers, pin, () => this.pin(pin).connect()).drive(level);
  }

  /** Adds a jumper wire, for instance from a UART's TX to its own or the other's RX. */
  connectPins(a: number, b: number): void {
    this.pin(a).join(this.pin(b));
  }

  /** The bus on two pins. Its pull-up resistors are fitted on first use. */
  i2cBus({ sda, scl }: I2cPins = this.i2cPins): I2cBus {
    const create = (): I2cBus => new I2cBus(this.scheduler, this.pin(sda), this.pin(scl));
    return cached(this.buses, `${sda},${scl}`, create);
  }

  /** Puts a part on a bus, by default the board's. Returns the way to unplug it. */
  attach(part: I2cPart | I2cWirePart, pins?: I2cPins): () => void {
    return this.i2cBus(pins).attach(part);
  }

  /** Puts a part on the pins of an SPI bus. Returns the way to unplug it. */
  attachSpi(part: SpiPart, pins: SpiPins): () => void {
    const wire = (pin?: number): Net | undefined => (pin === undefined ? pin : this.pin(pin));
    const [tx, rx, dc, reset] = [pins.tx, pins.rx, pins.dc, pins.reset].map(wire);
    const wires = { sck: this.pin(pins.sck), cs: this.pin(pins.cs), tx, rx, dc, reset };
    const target = new SpiTarget(this.scheduler, wires, part);
    return () => target.unplug();
  }

  /** Puts a strip of LEDs on a pin. Returns the way to unplug it. */
  attachLeds(strip: Ws2812Part, pin: number): () => void {
    return strip.connect(this.scheduler, this.pin(pin));
  }

  /** What the ADC measures on a pin. With `undefined`, that is the pin's digital level again. */
  setVoltage(pin: number, voltage: Voltage | undefined): void {
    this.chip.data.adc.setVoltage(pin, voltage);
  }

  setChipTemperature(celsius: number): void {
    if (!Number.isFinite(celsius)) throw new RangeError(`${celsius} is not a temperature`);
    this.chip.data.adc.celsius = celsius;
  }

  readPwm(pin: number): PwmReading {
    return this.meters.get(this.pin(pin))!.read();
  }

  /** The serial adapter on two pins. It is plugged in on first use. */
  uart({ tx, rx, rts }: UartPins): SerialTerminal {
    return cached(this.terminals, `${tx},${rx}`, () => {
      const wires = { tx: this.pin(tx), rx: this.pin(rx) };
      if (tx % 4 !== 0 || rx % 4 !== 1 || uartOfPin(tx) !== uartOfPin(rx)) {
        throw new RangeError(`GP${tx} and GP${rx} are not the TX and RX of one UART`);
      }
      const uart = this.chip.uarts[uartOfPin(tx)];
      const isReceiving = this.listenCheck(uart);
      const isListening = (): boolean => isReceiving() && (rts === undefined || !this.readPin(rts));
      const peer = { ...wires, format: () => uart.format, isListening };
      return new SerialTerminal(this.scheduler, peer);
    });
  }

  /** Completes the VCD file, if there is one. */
  async close(): Promise<void> {
    this.recorder?.close();
  }

  protected resetChip(reason: ResetReason): void {
    this.flushTerminals();
    this.chip.reset(reason);
    this.events.emit({ event: "reset", reason, timeUs: this.timeUs });
  }

  protected flushTerminals(): void {
    for (const terminal of this.terminals.values()) terminal.flush();
    this.usb.flush();
  }

  private listenCheck(uart: Uart): () => boolean {
    let deafSinceNs = Infinity;
    return () => {
      const { nowNs } = this.scheduler;
      const problem = uart.receiving ? this.chip.io.routingProblem(uart.rx, "in") : undefined;
      deafSinceNs = problem ? Math.min(deafSinceNs, nowNs) : Infinity;
      if (nowNs - deafSinceNs >= ROUTING_GRACE_NS) throw problem;
      return uart.receiving && !problem;
    };
  }

  private playDemo(): void {
    const [button, sensor] = ["button", "tmp102"].map((name) =>
      this.parts.find((part) => part.name === name),
    );
    const celsius = sensor?.get("celsius") ?? 0;
    const press = this.scheduler.alarm(() => {
      button?.set("pressed", true);
      this.scheduler.after(DEMO_PRESS_LENGTH_MS * NS_PER_MS, () => button?.set("pressed", false));
      press.after(DEMO_PRESS_EVERY_MS * NS_PER_MS);
      sensor?.set("celsius", celsius + Math.sin(this.timeUs / 3e6));
    });
    press.after(DEMO_FIRST_PRESS_MS * NS_PER_MS);
  }
}

function cached<Key, Value>(values: Map<Key, Value>, key: Key, create: () => Value): Value {
  const value = values.get(key) ?? create();
  values.set(key, value);
  return value;
}
