import { Status, type Result } from "../../core/status.ts";
import {
  AdcChannel,
  LinearThermometer,
  type AnalogInput,
  type AnalogOptions,
  type TemperatureSensor,
} from "../../io/analog/analog-input.ts";
import { maskInterrupts, restoreInterrupts } from "../../io/interrupts.ts";
import { read32, write32 } from "../../io/mmio.ts";
import { toField } from "../../io/register.ts";
import { busyWaitUs } from "../../io/time.ts";
import { awaitBits, clearBits, setBits } from "./access.ts";
import { disconnectPin } from "./pads.ts";
import { pinName, type AnalogPin } from "./pins.ts";
import { startUsbPll } from "./pll.ts";
import { ADC_BASE, ADC_CS, ADC_RESULT } from "./registers/adc.ts";
import { CLK_ADC_CTRL, CLOCKS_BASE } from "./registers/clocks.ts";
import { RESETS_RESET } from "./registers/system.ts";
import { releaseBlocks } from "./resets.ts";

export const FIRST_ANALOG_PIN = 26;
export const CS = ADC_BASE + ADC_CS.offset;
const TEMPERATURE_CHANNEL = 4;
/** A conversion takes 2 µs. */
const CONVERSION_POLLS = 1000;
const SENSOR_START_US = 10;

export function analogPinName(pin: number): string {
  return pinName(pin, "an ADC input", pin >= FIRST_ANALOG_PIN);
}

/** Powers the converter, unless it runs already. It stays on from then. */
export function startAdc(): Status {
  if (!startUsbPll()) return Status.Internal;
  setBits(CLOCKS_BASE + CLK_ADC_CTRL.offset, CLK_ADC_CTRL.ENABLE);
  if (!releaseBlocks(RESETS_RESET.ADC)) return Status.Internal;
  if ((read32(CS) & ADC_CS.EN) !== 0) return Status.Ok;
  write32(CS, ADC_CS.EN);
  return awaitBits(CS, ADC_CS.READY) ? Status.Ok : Status.Internal;
}

class Rp2040AdcInput extends AdcChannel {
  constructor(
    private readonly channel: number,
    pin: string,
    options: AnalogOptions | undefined,
  ) {
    super({ name: "an ADC input", pins: [pin] }, options);
  }

  protected connect(): Status {
    const status = startAdc();
    if (status !== Status.Ok) return status;
    if (this.channel === TEMPERATURE_CHANNEL) {
      setBits(CS, ADC_CS.TS_EN);
      busyWaitUs(SENSOR_START_US);
    } else {
      disconnectPin(FIRST_ANALOG_PIN + this.channel);
    }
    return Status.Ok;
  }

  protected disconnect(): void {
    if (this.channel === TEMPERATURE_CHANNEL) clearBits(CS, ADC_CS.TS_EN);
  }

  /** @native */
  protected convert(): Result<number> {
    // Masked for the 2 µs, so that a handler may read too.
    const state = maskInterrupts();
    let control = read32(CS);
    const isSampling = (control & ADC_CS.START_MANY) !== 0;
    if (!isSampling) {
      const idle = (control & ADC_CS.TS_EN) | ADC_CS.EN | toField(this.channel, ADC_CS.AINSEL);
      write32(CS, idle);
      write32(CS, idle | ADC_CS.START_ONCE);
      control = read32(CS);
      for (let polls = 0; polls < CONVERSION_POLLS && (control & ADC_CS.READY) === 0; polls++) {
        control = read32(CS);
      }
    }
    const counts = read32(ADC_BASE + ADC_RESULT.offset) & ADC_RESULT.RESULT;
    restoreInterrupts(state);
    if (isSampling) return { status: Status.Unavailable };
    if ((control & ADC_CS.READY) === 0) return { status: Status.DeadlineExceeded };
    if ((control & ADC_CS.ERR) !== 0) return { status: Status.DataLoss };
    return { status: Status.Ok, value: counts };
  }
}

export function adcInput(/** @pin GP */ pin: AnalogPin, options?: AnalogOptions): AnalogInput {
  return new Rp2040AdcInput(pin - FIRST_ANALOG_PIN, analogPinName(pin), options);
}

/** @claims TEMP */
export function temperatureSensor(options?: AnalogOptions): TemperatureSensor {
  const input = new Rp2040AdcInput(TEMPERATURE_CHANNEL, "TEMP", options);
  const sensor = new LinearThermometer(input);
  // The datasheet's typical line. The chip holds no calibration of its own.
  sensor.calibrate(27, 706_000, -1721);
  return sensor;
}
