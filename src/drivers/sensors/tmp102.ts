import { Status, type Result } from "../../core/status.ts";
import { Address } from "../../io/i2c/address.ts";
import type { Initiator } from "../../io/i2c/initiator.ts";
import { RegisterDevice } from "../../io/i2c/register-device.ts";
import { sleep } from "../../io/time.ts";

// Registers and figures are from Texas Instruments' datasheet, SBOS397.
const TEMPERATURE = 0;
const CONFIGURATION = 1;
const T_LOW = 2;
const T_HIGH = 3;

const CONFIGURATION_OS = 0x8000;
const CONFIGURATION_SD = 0x0100;
const CONFIGURATION_CR = 0x00c0;
const CONFIGURATION_CR_SHIFT = 6;
const CONFIGURATION_EM = 0x0010;
/** Set in a reading that has 13 bits. */
const TEMPERATURE_IS_EXTENDED = 0x0001;

const CELSIUS_PER_COUNT = 0.0625;
/** By the value of CR. */
const RATES_HZ = [0.25, 1, 4, 8];
const LONGEST_CONVERSION_MS = 35;

const DEFAULT_ADDRESS = 0x48;
const DEFAULT_TIMEOUT_MS = 100;

export interface Tmp102Options {
  /** 0x48 to 0x4b, by the ADD0 pin. 0x48 by default. */
  readonly address?: number;
  /** For each bus transfer; 100 by default. */
  readonly timeoutMs?: number;
}

/** What is left out stays as it is. */
export interface Tmp102Settings {
  /** 4 at power-up. */
  readonly rateHz?: 0.25 | 1 | 4 | 8;
  /** Reads past 128 °C. Set it before the alert limits, whose format it changes. */
  readonly extended?: boolean;
  /** Stops converting, except for `measureOnce`. */
  readonly shutdown?: boolean;
}

/** A TMP102 thermometer. It converts from power-up on, so it needs no set-up. */
export class Tmp102 {
  private readonly device: RegisterDevice;
  private readonly timeoutMs: number;

  constructor(initiator: Initiator, options?: Tmp102Options) {
    const address = Address.sevenBit(options?.address ?? DEFAULT_ADDRESS);
    this.device = new RegisterDevice(initiator, address);
    this.timeoutMs = options?.timeoutMs ?? DEFAULT_TIMEOUT_MS;
  }

  /** The latest conversion. It is 0 for the first 35 ms after power-up. */
  readCelsius(): Result<number> {
    const word = this.device.readRegister16(TEMPERATURE, this.timeoutMs);
    if (word.status !== Status.Ok) return word;
    const unused = unusedBits((word.value & TEMPERATURE_IS_EXTENDED) !== 0);
    const counts = (word.value << 16) >> (16 + unused);
    return { status: Status.Ok, value: counts * CELSIUS_PER_COUNT };
  }

  configure(settings: Tmp102Settings): Status {
    const rate = settings.rateHz === undefined ? undefined : RATES_HZ.indexOf(settings.rateHz);
    if (rate === -1) return Status.InvalidArgument;
    const old = this.device.readRegister16(CONFIGURATION, this.timeoutMs);
    if (old.status !== Status.Ok) return old.status;

    // OS reads as 1 after a conversion, and writing that back would start another.
    let word = old.value & ~CONFIGURATION_OS;
    if (rate !== undefined) word = (word & ~CONFIGURATION_CR) | (rate << CONFIGURATION_CR_SHIFT);
    word = withFlag(word, CONFIGURATION_EM, settings.extended);
    word = withFlag(word, CONFIGURATION_SD, settings.shutdown);
    return this.device.writeRegister16(CONFIGURATION, word, this.timeoutMs);
  }

  /** Converts once and leaves the part shut down, where it draws under 1 µA. */
  async measureOnce(): Promise<Result<number>> {
    const old = this.device.readRegister16(CONFIGURATION, this.timeoutMs);
    if (old.status !== Status.Ok) return old;
    if ((old.value & CONFIGURATION_SD) === 0) {
      // OS works only once the part has shut down, which it does after its current conversion.
      const status = this.configure({ shutdown: true });
      if (status !== Status.Ok) return { status };
      await sleep(LONGEST_CONVERSION_MS);
    }
    const start = old.value | CONFIGURATION_SD | CONFIGURATION_OS;
    const status = this.device.writeRegister16(CONFIGURATION, start, this.timeoutMs);
    if (status !== Status.Ok) return { status };
    await sleep(LONGEST_CONVERSION_MS);

    const done = this.device.readRegister16(CONFIGURATION, this.timeoutMs);
    if (done.status !== Status.Ok) return done;
    if ((done.value & CONFIGURATION_OS) === 0) return { status: Status.DeadlineExceeded };
    return this.readCelsius();
  }

  /** ALERT becomes active at `highCelsius`, and stays so until it is below `lowCelsius`. */
  setAlertLimits(lowCelsius: number, highCelsius: number): Status {
    if (!(lowCelsius <= highCelsius)) return Status.InvalidArgument;
    const configuration = this.device.readRegister16(CONFIGURATION, this.timeoutMs);
    if (configuration.status !== Status.Ok) return configuration.status;

    const scale = 1 << unusedBits((configuration.value & CONFIGURATION_EM) !== 0);
    const low = Math.round(lowCelsius / CELSIUS_PER_COUNT) * scale;
    const high = Math.round(highCelsius / CELSIUS_PER_COUNT) * scale;
    if (low < -0x8000 || high > 0x7fff) return Status.OutOfRange;
    const status = this.device.writeRegister16(T_LOW, low, this.timeoutMs);
    return status === Status.Ok
      ? this.device.writeRegister16(T_HIGH, high, this.timeoutMs)
      : status;
  }
}

/** Temperatures sit at the top of their 16 bits. */
function unusedBits(isExtended: boolean): number {
  return isExtended ? 3 : 4;
}

function withFlag(word: number, flag: number, isSet: boolean | undefined): number {
  if (isSet === undefined) return word;
  return isSet ? word | flag : word & ~flag;
}
