// Wires the parts that a project lists to the emulated board.
import { UserError } from "../../base/errors.ts";
import { RANGES, type PartSpec, type PartType } from "../../formats/parts.ts";
import { Bme280Part } from "../parts/bme280.ts";
import type { I2cPart } from "../parts/i2c-part.ts";
import { Ssd1306Part } from "../parts/ssd1306.ts";
import { Tmp102Part } from "../parts/tmp102.ts";
import { WiredPart, type Control, type PartModel, type PartView } from "../parts/wired-part.ts";
import { Ws2812Part } from "../parts/ws2812.ts";
import type { I2cPins, Pico } from "./pico.ts";

/** Slower than this, the eye sees blinking rather than a duty. */
const FLICKER_HZ = 20;

/** The board, and the I2C addresses that its parts have taken. */
interface Bench {
  readonly pico: Pico;
  readonly addresses: Set<string>;
}

function control(
  key: string,
  label: string,
  unit: string,
  [min, max]: readonly [number, number],
  step: number,
): Control {
  return { key, label, unit, min, max, step };
}

/** A state whose one value is put into effect whenever it is set. */
function watched(key: string, value: number, apply: (value: number) => void): object {
  apply(value);
  return Object.defineProperty({}, key, {
    get: () => value,
    set: (changed: number) => apply((value = changed)),
  });
}

function pictureOf(display: Ssd1306Part): () => PartView {
  let [revision, rows] = [-1, [] as string[]];
  const row = (_: unknown, y: number): string =>
    Array.from({ length: display.width }, (_, x) => (display.pixel(x, y) ? "#" : ".")).join("");
  return () => {
    if (revision !== display.revision) rows = Array.from({ length: display.height }, row);
    revision = display.revision;
    return { rows };
  };
}

function onPin(pin: number): PartModel {
  return { wiring: `GP${pin}`, pins: [pin] };
}

function onI2c({ pico, addresses }: Bench, part: I2cPart, spec: Partial<I2cPins>): PartModel {
  const { sda = pico.i2cPins.sda, scl = pico.i2cPins.scl } = spec;
  const wiring = `I2C 0x${part.address.toString(16)} on GP${sda}, GP${scl}`;
  if (sda === scl) throw new UserError(`a part has both sda and scl on GP${sda}`);
  if (addresses.has(wiring)) throw new UserError(`two parts are at ${wiring}`);
  addresses.add(wiring);
  pico.attach(part, { sda, scl });
  return { wiring, pins: [sda, scl] };
}

const MODELS: { [Type in PartType]: (bench: Bench, spec: PartSpec<Type>) => PartModel } = {
  led({ pico }, { pin, activeLow }) {
    const view = (): PartView => {
      const { frequencyHz, duty } = pico.readPwm(pin);
      const mean = frequencyHz > FLICKER_HZ ? duty : Number(pico.readPin(pin));
      return { brightness: activeLow ? 1 - mean : mean };
    };
    return { ...onPin(pin), view };
  },

  button({ pico }, { pin, activeHigh = false }) {
    const contact = pico.pin(pin).connect();
    const state = watched("pressed", 0, (value) => contact.drive(value ? activeHigh : undefined));
    return { ...onPin(pin), state, controls: [control("pressed", "Press", "", [0, 1], 1)] };
  },

  servo({ pico }, { pin }) {
    return { ...onPin(pin), view: () => ({ pulseUs: pico.readPwm(pin).pulseUs || undefined }) };
  },

  potentiometer({ pico }, { pin, volts = 1.65 }) {
    const state = watched("volts", volts, (value) => pico.setVoltage(pin, value));
    const controls = [control("volts", "Voltage", "V", RANGES.potentiometer.volts, 0.01)];
    return { ...onPin(pin), state, controls };
  },

  ws2812({ pico }, { pin, count }) {
    const strip = new Ws2812Part(count);
    pico.attachLeds(strip, pin);
    return { ...onPin(pin), view: () => ({ colors: [...strip.colors] }) };
  },

  ssd1306(bench, spec) {
    const display = new Ssd1306Part(spec);
    const view = pictureOf(display);
    const { sck, tx, cs, dc, reset } = spec;
    if (sck === undefined || cs === undefined) return { ...onI2c(bench, display, spec), view };
    bench.pico.attachSpi(display, { sck, tx, cs, dc, reset });
    const pins = [sck, tx, cs, dc, reset].filter((pin) => pin !== undefined);
    return { wiring: `SPI, selected by GP${cs}`, pins, view };
  },

  wire({ pico }, { from, to }) {
    pico.connectPins(from, to);
    return { wiring: `GP${from} to GP${to}`, pins: [from, to] };
  },

  tmp102(bench, spec) {
    const state = new Tmp102Part(spec.address, spec.celsius);
    const controls = [control("celsius", "Temperature", "°C", RANGES.tmp102.celsius, 0.5)];
    return { ...onI2c(bench, state, spec), state, controls };
  },

  bme280(bench, spec) {
    const state = new Bme280Part(spec.address);
    const { celsius, pascals, humidityPercent } = RANGES.bme280;
    state.celsius = spec.celsius ?? state.celsius;
    state.pascals = spec.pascals ?? state.pascals;
    state.humidityPercent = spec.humidityPercent ?? state.humidityPercent;
    const controls = [
      control("celsius", "Temperature", "°C", celsius, 0.5),
      control("pascals", "Pressure", "Pa", pascals, 50),
      control("humidityPercent", "Humidity", "%", humidityPercent, 1),
    ];
    return { ...onI2c(bench, state, spec), state, controls };
  },
};

function modelOf<Type extends PartType>(bench: Bench, spec: PartSpec<Type>): PartModel {
  return MODELS[spec.type](bench, spec);
}

/** A part without a name is called by its type: `led`, `led 2`. */
export function wireParts(pico: Pico, specs: readonly PartSpec[]): WiredPart[] {
  const bench = { pico, addresses: new Set<string>() };
  const names = new Set(specs.map(({ name }) => name));
  return specs.map((spec) => {
    let name = spec.name ?? spec.type;
    for (let n = 2; spec.name === undefined && names.has(name); n++) name = `${spec.type} ${n}`;
    names.add(name);
    return new WiredPart(name, spec.type, modelOf(bench, spec));
  });
}
