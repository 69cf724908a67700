import { Status, type Result } from "../../core/status.ts";
import {
  AdcChannel,
  LinearThermometer,
  MAX_COUNTS,
  USUAL_REFERENCE_MICROVOLTS,
  type AnalogInput,
  type AnalogOptions,
  type TemperatureSensor,
} from "../../io/analog/analog-input.ts";
import { maskInterrupts, restoreInterrupts } from "../../io/interrupts.ts";
import { read32, write32 } from "../../io/mmio.ts";
import { toField } from "../../io/register.ts";
import { busyWaitUs } from "../../io/time.ts";
import { makeInput, pinNumber, requirePin, setPinMode } from "./pins.ts";
import { busHz, modify32, setApbClock } from "./rcc.ts";
import {
  ADC_COMMON,
  CCR,
  DBGMCU_IDCODE,
  STM32F411_ID,
  TS_CAL,
  TS_CAL_HIGH_CELSIUS,
  TS_CAL_LOW_CELSIUS,
} from "./registers/adc-common.ts";
import { ADC1_BASE, CR2, DR, SMPR1, SMPR2, SQR3, SR } from "./registers/adc.ts";
import { PinMode, PinPull } from "./registers/gpio.ts";
import { APB2ENR } from "./registers/rcc.ts";

export type AnalogPin =
  `PA${0 | 1 | 2 | 3 | 4 | 5 | 6 | 7}` | `PB${0 | 1}` | `PC${0 | 1 | 2 | 3 | 4 | 5}`;

/** In the order of their channels. */
const PINS = "PA0 PA1 PA2 PA3 PA4 PA5 PA6 PA7 PB0 PB1 PC0 PC1 PC2 PC3 PC4 PC5";
const MAX_CLOCK_HZ = 36_000_000;
/** 84 cycles suit a source of up to 50 kΩ. The sensor needs 10 µs, so it gets 480. */
const PIN_SAMPLE_TIME = 4;
const SENSOR_SAMPLE_TIME = 7;
/** The converter takes 3 µs to start, and the sensor 10. */
const START_US = 10;
/** The longest conversion is 492 cycles of a clock that is at least an eighth of the bus's. */
const CONVERSION_POLLS = 20_000;

let isConverting: boolean = false;

function startChannel(channel: number, sampleTime: number): void {
  setApbClock(2, APB2ENR.ADC1EN, true);
  // ADCPRE divides by 2, 4, 6 or 8.
  const prescaler = toField(Math.ceil(busHz(2) / (2 * MAX_CLOCK_HZ)) - 1, CCR.ADCPRE);
  modify32(ADC_COMMON + CCR.offset, CCR.ADCPRE, prescaler);
  const shift = 3 * (channel % 10);
  const times = ADC1_BASE + (channel < 10 ? SMPR2.offset : SMPR1.offset);
  modify32(times, 7 << shift, sampleTime << shift);
  modify32(ADC1_BASE + CR2.offset, CR2.ADON, CR2.ADON);
}

abstract class Stm32AdcChannel extends AdcChannel {
  protected channel: number = 0;

  /** @native */
  protected convert(): Result<number> {
    // A USART has no FIFO, so interrupts stay on, and a handler that finds this in use is refused.
    const state = maskInterrupts();
    const wasConverting = isConverting;
    isConverting = true;
    restoreInterrupts(state);
    if (wasConverting) return { status: Status.Unavailable };

    write32(ADC1_BASE + SQR3.offset, this.channel);
    write32(ADC1_BASE + SR.offset, 0);
    write32(ADC1_BASE + CR2.offset, CR2.ADON | CR2.SWSTART);
    let polls = 0;
    while (polls < CONVERSION_POLLS && (read32(ADC1_BASE + SR.offset) & SR.EOC) === 0) polls++;
    const counts = read32(ADC1_BASE + DR.offset) & MAX_COUNTS;
    isConverting = false;
    if (polls === CONVERSION_POLLS) return { status: Status.DeadlineExceeded };
    return { status: Status.Ok, value: counts };
  }
}

class PinChannel extends Stm32AdcChannel {
  private readonly pin: number;

  constructor(pin: AnalogPin, options: AnalogOptions | undefined) {
    super({ name: "an ADC input", pins: [requirePin(pin, PINS, "an ADC input")] }, options);
    this.pin = pinNumber(pin);
    this.channel = PINS.split(" ").indexOf(pin);
  }

  protected connect(): Status {
    makeInput(this.pin, PinPull.None);
    setPinMode(this.pin, PinMode.Analog);
    startChannel(this.channel, PIN_SAMPLE_TIME);
    busyWaitUs(START_US);
    return Status.Ok;
  }

  /** Analog is also the mode in which an unused pin draws least. */
  protected disconnect(): void {}
}

class SensorChannel extends Stm32AdcChannel {
  readonly thermometer: LinearThermometer = new LinearThermometer(this);

  protected connect(): Status {
    const calibration = read32(TS_CAL);
    const [low, high] = [calibration & 0xffff, calibration >>> 16].map(
      (counts) => (counts * USUAL_REFERENCE_MICROVOLTS) / MAX_COUNTS,
    );
    if (high <= low) return Status.DataLoss;
    const slope = (high - low) / (TS_CAL_HIGH_CELSIUS - TS_CAL_LOW_CELSIUS);
    this.thermometer.calibrate(TS_CAL_LOW_CELSIUS, low, slope);
    this.channel = (read32(DBGMCU_IDCODE) & 0xfff) === STM32F411_ID ? 18 : 16;
    startChannel(this.channel, SENSOR_SAMPLE_TIME);
    modify32(ADC_COMMON + CCR.offset, CCR.TSVREFE, CCR.TSVREFE);
    busyWaitUs(START_US);
    return Status.Ok;
  }

  protected disconnect(): void {
    modify32(ADC_COMMON + CCR.offset, CCR.TSVREFE, 0);
  }
}

export function adcInput(/** @pin */ pin: AnalogPin, options?: AnalogOptions): AnalogInput {
  return new PinChannel(pin, options);
}

/** @claims TEMP */
export function temperatureSensor(options?: AnalogOptions): TemperatureSensor {
  return new SensorChannel({ name: "an ADC input", pins: ["TEMP"] }, options).thermometer;
}
