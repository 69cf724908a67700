// A register model of a board, and the part of Espruino's C that works on its hardware. Engines
// reach it through stand-ins.js. Only device time passes, so a slow machine changes nothing.

import { Tmp102Part } from "../../../src/emulator/parts/tmp102.ts";
import { PicoHardware } from "../../../src/emulator/rp2040/pico-hardware.ts";
import { ChipReset, Stm32f4 } from "../../../src/emulator/stm32f4/chip.ts";
import { STM32F4_BOARDS, wireBoard } from "../stm32f4-boards.ts";

/** One pass of the engine's own loop. The script's time comes from metering.ts. */
const IDLE_NS = 100_000;
const LONGEST_TURN_MS = 20_000;
/** The engine's input queue, and the most that one of its events holds. */
const QUEUE_BYTES = 1024;
const EVENT_BYTES = 63;
/** The engine's clock has been set, as the Web IDE does. */
const EPOCH_SECONDS = 1_700_000_000;
const NVIC = { ISER: 0xe000e100, ICER: 0xe000e180, ISPR: 0xe000e200, ICPR: 0xe000e280 };
const RP2040 = { UARTDR: 0x40034000, UARTFR: 0x40034018, RXFE: 0x10, PADS: 0x4001c004 };
/** UARTDR's framing and parity errors; and its break and overrun, for which the engine drops a byte. */
const PL011 = { FE: 0x100, PE: 0x200, DROPPED: 0xc00 };
const USART = { SR: 0, DR: 4, RXNE: 0x20, FE: 2, PE: 1, irqs: { 1: 37, 2: 38 } };
const STM32_GPIO = { BASE: 0x40020000, PUPDR: 0x0c, pulls: ["", "_pullup", "_pulldown"] };

function wirePico() {
  const chip = new PicoHardware({ clocksRunning: true });
  const thermometer = new Tmp102Part();
  chip.attach(thermometer);
  const setButton = (isDown: boolean) => chip.drivePin(15, isDown ? false : undefined);
  return { chip, port: 1, terminal: chip.console, led: chip.pin(25), thermometer, setButton };
}

function wireStm32(name: string) {
  const chip = new Stm32f4({ ...STM32F4_BOARDS[name].chip, espruinoClocks: true });
  return { chip, port: STM32F4_BOARDS[name].console[0], ...wireBoard(chip, name) };
}

export class EspruinoBoard {
  readonly wiring;
  readonly output: number[] = [];
  readonly written = new Set<number>();
  /** Where the engine's console is. On an STM32 it starts on the UART that the firmware wants. */
  console = { device: "Serial", isForced: false };
  wasReset = false;
  /** The size of a real engine's variables. */
  variableBytes?: number;

  readonly isPico: boolean;
  private readonly enabledIrqs = new Set<number>();
  private readonly pinsWithMode = new Set<string>();
  private readonly watches = new Map<number, () => void>();
  private isSerialSetUp = false;
  private reportsErrors = false;
  private events = [];

  constructor(name: string) {
    this.isPico = name === "pico";
    this.wiring = this.isPico ? wirePico() : wireStm32(name);
    if (this.isPico) this.wiring.chip.onEvent(() => (this.wasReset = true));
    else this.enabledIrqs.add(USART.irqs[this.wiring.port]);
  }

  get timeMs() {
    return this.wiring.chip.scheduler.nowNs / 1e6;
  }

  write(bytes: Uint8Array, fault?) {
    const { chip, terminal, port } = this.wiring;
    terminal.write(bytes, fault);
    if (this.isPico) return;
    // The engine's handler, which runs however busy the script is.
    const usart = chip.usarts[port];
    const handler = chip.scheduler.alarm(() => {
      const status = this.enabledIrqs.has(USART.irqs[port]) ? usart.read(USART.SR) : 0;
      if (status & USART.RXNE) {
        this.reportErrors(status & USART.FE, status & USART.PE);
        this.received(usart.read(USART.DR));
      }
      if (!terminal.idle) handler.after(10_000);
    });
    handler.after(0);
  }

  /** Answers one call from stand-ins.js. */
  call([spentUs, name, ...args], limitMs: number) {
    if (this.timeMs > limitMs + LONGEST_TURN_MS) throw new Error("the script never returns");
    try {
      this.advanceNs(1000 * spentUs);
      return (name === "idle" ? this.idle(args[0], limitMs) : this[name](...args)) ?? null;
    } catch (error) {
      if (!(error instanceof ChipReset)) throw error;
      this.wasReset = true;
      return null;
    }
  }

  /** Sleeps until `dueSeconds` or an event, but not past `limitMs`. @returns the events. */
  idle(dueSeconds: number | null, limitMs: number) {
    const endMs = Math.min(limitMs, ((dueSeconds ?? Infinity) - EPOCH_SECONDS) * 1000);
    do {
      const isQuiet = this.wiring.terminal.idle && endMs - this.timeMs > 1;
      this.advanceNs(isQuiet ? 1e6 : IDLE_NS);
      if (this.isPico && this.isSerialSetUp) this.emptyFifo();
    } while (this.events.length === 0 && this.timeMs < endMs);
    this.output.push(...this.wiring.terminal.read());
    // In an array, each byte would take a variable from the firmware.
    const packed = (bytes) => bytes && Buffer.from(bytes).toString("base64");
    const events = this.events.splice(0).map((event) => ({ ...event, bytes: packed(event.bytes) }));
    return { now: this.getTime(), events };
  }

  getTime() {
    return EPOCH_SECONDS + this.timeMs / 1000;
  }

  peek32(address: number) {
    const word = ((address >>> 0) - NVIC.ISPR) / 4;
    if (word !== 0 && word !== 1) return this.wiring.chip.read32(address >>> 0) >>> 0;
    const raised = this.wiring.chip.pendingInterrupts().filter((irq) => irq >> 5 === word);
    return raised.reduce((bits, irq) => bits | (1 << irq), 0) >>> 0;
  }

  poke32(address: number, value: number) {
    address >>>= 0;
    this.written.add(address);
    const row = address - (address % 0x80);
    const irq = 8 * (address - row) + 31 - Math.clz32(value);
    if (row === NVIC.ISER) this.enabledIrqs.add(irq);
    else if (row === NVIC.ICER) this.enabledIrqs.delete(irq);
    else if (row !== NVIC.ICPR) this.wiring.chip.write32(address, value >>> 0);
  }

  setVariableBytes(bytes: number) {
    this.variableBytes = bytes;
  }

  setConsole(device: string, isForced: boolean) {
    this.console = { device, isForced };
  }

  setUpSerial(port: number, isSetUp: boolean, reportsErrors: boolean) {
    if (port !== this.wiring.port) return;
    this.isSerialSetUp = isSetUp;
    this.reportsErrors = reportsErrors;
    if (isSetUp && !this.isPico) this.enabledIrqs.add(USART.irqs[port]);
  }

  getPinMode(pin: string) {
    const pull = (this.peek32(this.pullRegister(pin)) >> (2 * Number(pin.slice(1)))) & 3;
    return `input${STM32_GPIO.pulls[pull]}`;
  }

  pinMode(pin: string, mode: string) {
    this.pinsWithMode.add(pin);
    const pull = STM32_GPIO.pulls.indexOf(mode.slice("input".length));
    const address = this.pullRegister(pin);
    const shift = 2 * (this.isPico ? 1 : Number(pin.slice(1)));
    const field = this.isPico ? [0, 2, 1][pull] : pull;
    this.wiring.chip.write32(address, (this.peek32(address) & ~(3 << shift)) | (field << shift));
  }

  setWatch(id: number, pin: string, edge: string) {
    if (!this.pinsWithMode.has(pin)) this.pinMode(pin, "input");
    const net = this.wiring.chip.pin(this.isPico ? Number(pin.slice(1)) : `P${pin}`);
    const stop = net.onChange((state) => {
      if (edge === (state ? "falling" : "rising")) return;
      this.events.push({ type: "watch", watch: id, state, time: this.getTime() });
    });
    this.watches.set(id, stop);
  }

  clearWatch(id: number | null) {
    for (const [each, stop] of this.watches) if (id === null || each === id) stop();
  }

  private pullRegister(pin: string) {
    return this.isPico
      ? RP2040.PADS + 4 * Number(pin.slice(1))
      : STM32_GPIO.BASE + 0x400 * "ABCDE".indexOf(pin[0]) + STM32_GPIO.PUPDR;
  }

  private emptyFifo() {
    const { chip } = this.wiring;
    const words = [];
    while (!(chip.read32(RP2040.UARTFR) & RP2040.RXFE)) words.push(chip.read32(RP2040.UARTDR));
    const kept = words.filter((word) => !(word & PL011.DROPPED));
    for (const word of kept) this.reportErrors(word & PL011.FE, word & PL011.PE);
    for (const word of kept) this.received(word);
  }

  private reportErrors(framing: number, parity: number) {
    const { port } = this.wiring;
    if (this.reportsErrors && framing) this.events.push({ type: "framing", port });
    if (this.reportsErrors && parity) this.events.push({ type: "parity", port });
  }

  private received(byte: number) {
    const { events } = this;
    const queued = events.reduce((size, { bytes = [] }) => size + 2 + bytes.length, 0);
    if (queued + 3 >= QUEUE_BYTES) {
      if (!events.at(-1).flag) events.push({ type: "errorFlag", flag: "FIFO_FULL" });
      return;
    }
    if (!(events.at(-1)?.bytes?.length < EVENT_BYTES)) {
      events.push({ type: "data", port: this.wiring.port, bytes: [] });
    }
    events.at(-1).bytes.push(byte & 0xff);
  }

  private advanceNs(ns: number) {
    const { scheduler } = this.wiring.chip;
    scheduler.advanceTo(scheduler.nowNs + ns);
  }
}
