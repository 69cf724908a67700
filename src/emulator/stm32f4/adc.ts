import type { Pin } from "../../drivers/stm32f4/pins.ts";
import { CCR, TS_CAL } from "../../drivers/stm32f4/registers/adc-common.ts";
import {
  CR2,
  DR,
  SAMPLE_CYCLES,
  SMPR1,
  SMPR2,
  SQR3,
  SR,
} from "../../drivers/stm32f4/registers/adc.ts";
import { getField } from "../../io/register.ts";
import { Violation } from "../machine.ts";
import { type Alarm, NS_PER_SECOND, NS_PER_US, type Scheduler } from "../scheduler.ts";
import { checkVoltage, convert, REFERENCE_VOLTS, type Voltage } from "../wires/analog.ts";
import type { Pad } from "./gpio.ts";
import type { Part } from "./parts.ts";
import { Peripheral, READ_ONLY } from "./peripheral.ts";

/** By channel. */
// prettier-ignore
const PINS: readonly Pin[] = [
  "PA0", "PA1", "PA2", "PA3", "PA4", "PA5", "PA6", "PA7", "PB0", "PB1",
  "PC0", "PC1", "PC2", "PC3", "PC4", "PC5",
];
/** The common registers lie this far into the block. */
const COMMON_CCR = { offset: 0x300 + CCR.offset };
const MAX_CLOCK_HZ = 36e6;
const CONVERSION_CYCLES = 12;
const START_NS = 3 * NS_PER_US;
const SENSOR_SAMPLE_NS = 10 * NS_PER_US;

/** This chip's sensor, which is some way off the typical 0.76 V at 25 °C, as real ones are. */
const sensorVolts = (celsius: number): number => 0.772 + (celsius - 25) * 0.00255;

/** The page of system memory that has the sensor's calibration. */
export function calibrationPage(): Peripheral {
  const word = convert(sensorVolts(30), 0) | (convert(sensorVolts(110), 0) << 16);
  return new Peripheral("System memory", { [TS_CAL % 0x400]: [word, 0] });
}

/** ADC1, for single conversions of 12 bits that software starts. */
export class Adc extends Peripheral {
  /** The temperature of the die. */
  celsius = 27;
  private readonly voltages = new Map<Pin, Voltage | undefined>();
  private readyNs = Infinity;
  private sample = 0;
  private readonly done: Alarm;

  constructor(
    private readonly scheduler: Scheduler,
    private readonly part: Part,
    private readonly busHz: () => number,
    private readonly padOf: (pin: Pin) => Pad,
  ) {
    super("ADC1", {
      [SR.offset]: READ_ONLY,
      [CR2.offset]: [0, CR2.ADON],
      [SMPR1.offset]: [0, 0x7ffffff],
      [SMPR2.offset]: [0, 0x3fffffff],
      [SQR3.offset]: [0, SQR3.SQ1],
      [DR.offset]: READ_ONLY,
      [COMMON_CCR.offset]: [0, CCR.TSVREFE | CCR.ADCPRE],
    });
    this.done = scheduler.alarm(() => {
      this.set(DR.offset, this.sample);
      this.flag(SR, SR.EOC, true);
    });
  }

  /** Without a voltage of its own, a pin measures as its digital level. */
  setVoltage(pin: Pin, voltage: Voltage | undefined): void {
    if (!PINS.includes(pin)) throw new RangeError(`${pin} is not an analog pin`);
    if (voltage !== undefined) checkVoltage(voltage);
    this.voltages.set(pin, voltage);
  }

  override reset(): void {
    super.reset();
    this.readyNs = Infinity;
    this.done.cancel();
  }

  override read(offset: number): number {
    if (offset === DR.offset) this.flag(SR, SR.EOC, false);
    return super.read(offset);
  }

  override write(offset: number, value: number): void {
    super.write(offset, value);
    if (offset === SR.offset) this.flag(SR, ~value, false);
    if (offset !== CR2.offset) return;
    if (value & ~(CR2.ADON | CR2.SWSTART)) {
      throw new Violation("not-emulated", "ADC1 is emulated only for single conversions.");
    }
    const startedNs = Math.min(this.readyNs, this.scheduler.nowNs + START_NS);
    this.readyNs = value & CR2.ADON ? startedNs : Infinity;
    if (value & CR2.SWSTART) this.start();
  }

  private start(): void {
    const { nowNs } = this.scheduler;
    if (nowNs < this.readyNs) {
      const problem = "A conversion was started before ADC1 was stable.";
      throw new Violation("bad-sequence", `${problem} Set ADON and wait 3 µs first.`);
    }
    const clockHz = this.busHz() / (2 + 2 * getField(this.peek(COMMON_CCR), CCR.ADCPRE));
    if (clockHz > MAX_CLOCK_HZ) {
      const problem = `ADC1's clock is ${clockHz / 1e6} MHz, and 36 MHz is the limit.`;
      throw new Violation("clock-setup", `${problem} Raise ADCPRE.`);
    }
    const channel = this.peek(SQR3);
    const setting = (this.peek(channel < 10 ? SMPR2 : SMPR1) >> (3 * (channel % 10))) & 7;
    const cycleNs = NS_PER_SECOND / clockHz;
    const samplingNs = SAMPLE_CYCLES[setting] * cycleNs;
    const voltage = PINS[channel] ? this.onPin(PINS[channel]) : this.onSensor(channel, samplingNs);
    this.sample = convert(voltage, nowNs / NS_PER_US);
    this.flag(SR, SR.STRT, true);
    this.done.after(samplingNs + CONVERSION_CYCLES * cycleNs);
  }

  private onPin(pin: Pin): Voltage {
    const pad = this.padOf(pin);
    if (pad.isAnalog) return this.voltages.get(pin) ?? (pad.net.level ? REFERENCE_VOLTS : 0);
    throw new Violation("unrouted-pin", `ADC1 measured ${pin}, which is not in analog mode.`);
  }

  private onSensor(channel: number, samplingNs: number): Voltage {
    const { temperatureChannel } = this.part;
    if (channel !== temperatureChannel) {
      const problem = `ADC1's channel ${channel} is not emulated.`;
      throw new Violation(
        "not-emulated",
        `${problem} The temperature is on ${temperatureChannel}.`,
      );
    }
    if (this.has(COMMON_CCR, CCR.TSVREFE) && samplingNs >= SENSOR_SAMPLE_NS) {
      return sensorVolts(this.celsius);
    }
    const problem = "The temperature sensor needs TSVREFE, and a sampling time of 10 µs or more.";
    throw new Violation("bad-setting", problem);
  }
}
