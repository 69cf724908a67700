// Reads an emulated RP2040 board's pins and parts for the page, and takes its changes to them.
import type { WiredPart } from "../../emulator/parts/wired-part.ts";
import type { Pico } from "../../emulator/rp2040/pico.ts";
import { PulseMeter, type Pulses } from "../../emulator/wires/pulse-meter.ts";
import type { BoardState, PartState, PinState } from "./protocol.ts";

/** By GPIO_CTRL.FUNCSEL. */
const FUNCTIONS = ["XIP", "SPI", "UART", "I2C", "PWM", "GPIO", "PIO0", "PIO1", "clock", "USB"];

export class BoardProbe {
  private readonly meters: PulseMeter[];
  private readonly edgesSeen: number[];
  private readonly held = new Map<number, boolean | undefined>();

  constructor(private readonly pico: Pico) {
    this.meters = pico.chip.io.nets.map((net) => new PulseMeter(pico.scheduler, net));
    this.edgesSeen = this.meters.map(() => 0);
  }

  read(): Pick<BoardState, "pins" | "parts"> {
    return {
      pins: this.meters.map((meter, pin) => this.readPin(meter, pin)),
      parts: this.pico.parts.map(readPart),
    };
  }

  hold(pin: number, level: boolean | undefined): void {
    this.pico.drivePin(pin, level);
    this.held.set(pin, level);
  }

  private readPin(meter: PulseMeter, pin: number): PinState {
    const { chip, parts } = this.pico;
    const name = FUNCTIONS.at(chip.io.functionOf(pin));
    const isBusy = meter.edges - this.edgesSeen[pin] > 1;
    this.edgesSeen[pin] = meter.edges;
    // A bus's clock has a duty too, which tells nothing.
    const pulses: Pulses | undefined = name === "PWM" || name === "GPIO" ? meter.pulses : undefined;
    const attached = parts.filter(({ model }) => model.pins.includes(pin));
    return {
      high: meter.net.level,
      function: name,
      parts: attached.map((part) => part.name).join(", "),
      isBusy,
      pulses,
      held: this.held.get(pin),
    };
  }
}

function readPart(part: WiredPart): PartState {
  const { name, type, view, model } = part;
  const controls = (model.controls ?? []).map((each) => ({ ...each, value: part.get(each.key) }));
  return { name, type, wiring: model.wiring, controls, view };
}
