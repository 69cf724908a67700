import { NS_PER_MS, type Scheduler } from "../scheduler.ts";
import type { I2cPart, I2cWires } from "./i2c-part.ts";

const CALIB00 = 0x88;
const DIG_H1 = 0xa1;
const ID = 0xd0;
const RESET = 0xe0;
const CALIB26 = 0xe1;
const CTRL_HUM = 0xf2;
const STATUS = 0xf3;
const CTRL_MEAS = 0xf4;
const CONFIG = 0xf5;
const PRESS = 0xf7;
const TEMP = 0xfa;
const HUM = 0xfd;

const CHIP_ID = 0x60;
const RESET_COMMAND = 0xb6;
const MEASURING = 1 << 3;
const MODE = 3;
const NORMAL_MODE = 3;
/** What a channel reads before its first measurement, and when it is skipped. */
const NO_READING = 0x80000;

// Trimming values: Bosch's worked example for temperature and pressure, typical ones for humidity.
const T = [27504, 26435, -1000];
const P = [36477, -10685, 3024, 2855, 140, -7, 15500, -14600, 6000];
const H = [75, 362, 0, 313, 50, 30];

// The datasheet's floating-point compensation, which the part runs backwards.
function fineTemperature(raw: number): number {
  const offset = raw / 16384 - T[0] / 1024;
  return offset * T[1] + (offset / 8) ** 2 * T[2];
}

function pascals(raw: number, fine: number): number {
  const t = fine / 2 - 64000;
  const offset = ((t * t * P[5]) / 32768 + t * P[4] * 2) / 4 + P[3] * 65536;
  const scale = (1 + ((P[2] * t * t) / 524288 + P[1] * t) / 524288 / 32768) * P[0];
  const p = ((1048576 - raw - offset / 4096) * 6250) / scale;
  return p + ((P[8] * p * p) / 2147483648 + (p * P[7]) / 32768 + P[6]) / 16;
}

function humidityPercent(raw: number, fine: number): number {
  const t = fine - 76800;
  const gain = (H[1] / 65536) * (1 + (H[5] / 67108864) * t * (1 + (H[2] / 67108864) * t));
  const h = (raw - (H[3] * 64 + (H[4] / 16384) * t)) * gain;
  return h * (1 - (H[0] * h) / 524288);
}

/** The least raw value at which the rising function `convert` reaches `target`. */
function rawFor(target: number, bits: number, convert: (raw: number) => number): number {
  let raw = 0;
  for (let step = 1 << (bits - 1); step > 0; step >>= 1) {
    if (convert(raw + step - 1) < target) raw += step;
  }
  return raw;
}

/** Bosch's BME280, in sleep, forced and normal mode. Its filter and noise are not modelled. */
export class Bme280Part implements I2cPart {
  /** What the part measures. */
  celsius = 25.08;
  pascals = 100653;
  humidityPercent = 45;

  private readonly registers = new Uint8Array(256);
  private scheduler: Scheduler | undefined;
  private pointer = 0;
  private expectsPointer = true;
  /** CTRL_HUM counts only from the next write to CTRL_MEAS. */
  private humidityOversampling = 0;
  private readyNs = Infinity;

  constructor(readonly address = 0x76) {
    const view = new DataView(this.registers.buffer);
    [...T, ...P].forEach((value, i) => view.setUint16(CALIB00 + 2 * i, value, true));
    this.registers[DIG_H1] = H[0];
    const shared = (H[3] & 0xf) | (H[4] << 4);
    this.registers.set([H[1], H[1] >> 8, H[2], H[3] >> 4, shared, H[4] >> 4, H[5]], CALIB26);
    this.registers[ID] = CHIP_ID;
    this.reset();
  }

  connect({ scheduler }: I2cWires): void {
    this.scheduler = scheduler;
  }

  start(): boolean {
    this.expectsPointer = true;
    const done = this.scheduler ? this.scheduler.nowNs >= this.readyNs : this.readyNs !== Infinity;
    if (done) this.finishMeasurement();
    return true;
  }

  /** Writes are pairs of register and value; only reads advance the pointer. */
  write(byte: number): boolean {
    if (this.expectsPointer) this.pointer = byte;
    else this.store(byte);
    this.expectsPointer = !this.expectsPointer;
    return true;
  }

  read(): number {
    return this.registers[this.pointer++ & 0xff];
  }

  private reset(): void {
    this.registers.fill(0, CTRL_HUM);
    this.readyNs = Infinity;
    this.setReadings(NO_READING, NO_READING, NO_READING >> 4);
  }

  private store(value: number): void {
    const { pointer, registers } = this;
    if (pointer === RESET && value === RESET_COMMAND) this.reset();
    if (pointer === CTRL_HUM || pointer === CONFIG) registers[pointer] = value;
    if (pointer !== CTRL_MEAS) return;
    registers[CTRL_MEAS] = value;
    this.humidityOversampling = registers[CTRL_HUM] & 7;
    registers[STATUS] = value & MODE ? MEASURING : 0;
    this.readyNs = value & MODE ? (this.scheduler?.nowNs ?? 0) + this.measurementNs() : Infinity;
  }

  private oversampling(): number[] {
    const control = this.registers[CTRL_MEAS];
    const fields = [control >> 5, (control >> 2) & 7, this.humidityOversampling];
    return fields.map((field) => (field === 0 ? 0 : 1 << (Math.min(field, 5) - 1)));
  }

  /** The datasheet's typical time. */
  private measurementNs(): number {
    const [t, p, h] = this.oversampling();
    return (1 + 2 * (t + p + h) + (p ? 0.5 : 0) + (h ? 0.5 : 0)) * NS_PER_MS;
  }

  private finishMeasurement(): void {
    const [t, p, h] = this.oversampling();
    const temperature = rawFor(this.celsius * 5120, 20, fineTemperature);
    const fine = fineTemperature(temperature);
    this.setReadings(
      t ? temperature : NO_READING,
      p ? rawFor(-this.pascals, 20, (raw) => -pascals(raw, fine)) : NO_READING,
      h ? rawFor(this.humidityPercent, 16, (raw) => humidityPercent(raw, fine)) : NO_READING >> 4,
    );
    this.registers[STATUS] = 0;
    if ((this.registers[CTRL_MEAS] & MODE) === NORMAL_MODE) return;
    this.registers[CTRL_MEAS] &= ~MODE;
    this.readyNs = Infinity;
  }

  private setReadings(temperature: number, pressure: number, humidity: number): void {
    this.registers.set([pressure >> 12, pressure >> 4, pressure << 4], PRESS);
    this.registers.set([temperature >> 12, temperature >> 4, temperature << 4], TEMP);
    this.registers.set([humidity >> 8, humidity], HUM);
  }
}
