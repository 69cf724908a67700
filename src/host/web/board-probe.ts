// Reads an emulated RP2040 board's pins and parts for the page, and takes its changes to them.
import type { WiredPart } from "../../emulator/parts/wired-part.ts";
import type { Pico } from "../../emulator/rp2040/pico.ts";
import type { BoardState, PartState, PinState } from "./protocol.ts";

/** By GPIO_CTRL.FUNCSEL. */
const FUNCTIONS = ["XIP", "SPI", "UART", "I2C", "PWM", "GPIO", "PIO0", "PIO1", "clock", "USB"];

export class BoardProbe {
  /** On each pin, since the last reading. */
  private readonly edges: number[];
  private readonly held = new Map<number, boolean | undefined>();

  constructor(private readonly pico: Pico) {
    this.edges = pico.chip.io.nets.map(() => 0);
    pico.chip.io.nets.forEach((net, pin) => net.onChange(() => this.edges[pin]++));
  }

  read(): Pick<BoardState, "pins" | "parts"> {
    return {
      pins: this.edges.map((_, pin) => this.readPin(pin)),
      parts: this.pico.parts.map(readPart),
    };
  }

  hold(pin: number, level: boolean | undefined): void {
    this.pico.drivePin(pin, level);
    this.held.set(pin, level);
  }

  private readPin(pin: number): PinState {
    const { chip, parts } = this.pico;
    const name = FUNCTIONS.at(chip.io.functionOf(pin));
    const isBusy = this.edges[pin] > 1;
    this.edges[pin] = 0;
    const attached = parts.filter(({ model }) => model.pins.includes(pin));
    return {
      high: this.pico.readPin(pin),
      function: name,
      parts: attached.map((part) => part.name).join(", "),
      isBusy,
      pwm: name === "PWM" ? this.pico.readPwm(pin) : undefined,
      held: this.held.get(pin),
    };
  }
}

function readPart(part: WiredPart): PartState {
  const { name, type, view, model } = part;
  const controls = (model.controls ?? []).map((each) => ({ ...each, value: part.get(each.key) }));
  return { name, type, wiring: model.wiring, controls, view };
}
