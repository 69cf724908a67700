import { Status, type Result } from "../../core/status.ts";
import { Address } from "../../io/i2c/address.ts";
import type { Initiator } from "../../io/i2c/initiator.ts";
import { RegisterDevice } from "../../io/i2c/register-device.ts";
import { sleep } from "../../io/time.ts";
import {
  compensate,
  parseCalibration,
  type Bme280Reading,
  type Calibration,
} from "./bme280-calibration.ts";

// Registers and figures are from Bosch's datasheet, BST-BME280-DS002.
const CALIB00 = 0x88;
const CALIB00_BYTES = 26;
const ID = 0xd0;
const RESET = 0xe0;
const CALIB26 = 0xe1;
const CALIB26_BYTES = 7;
const CTRL_HUM = 0xf2;
const STATUS = 0xf3;
const CTRL_MEAS = 0xf4;
const PRESS_MSB = 0xf7;
const DATA_BYTES = 8;

const BME280_ID = 0x60;
const RESET_WORD = 0xb6;
const STATUS_MEASURING = 0x08;
const STATUS_IM_UPDATE = 0x01;
const MODE_FORCED = 0x01;
/** What a 20-bit result holds when nothing was measured. */
const SKIPPED = 0x80000;
/** Each one's setting is its index plus one. */
const OVERSAMPLINGS = [1, 2, 4, 8, 16];

const START_UP_MS = 2;
const BUSY_POLLS = 5;
const BUSY_POLL_MS = 2;

const DEFAULT_ADDRESS = 0x76;
const DEFAULT_TIMEOUT_MS = 100;

export interface Bme280Options {
  /** 0x76 or 0x77, by the SDO pin. 0x76 by default. */
  readonly address?: number;
  /** Samples in each value. 1, the default, takes 10 ms; 16 takes 113 ms. */
  readonly oversampling?: 1 | 2 | 4 | 8 | 16;
  /** For each bus transfer; 100 by default. */
  readonly timeoutMs?: number;
}

/** A BME280 temperature, pressure and humidity sensor, which sleeps between measurements. */
export class Bme280 {
  private readonly device: RegisterDevice;
  private readonly timeoutMs: number;
  private readonly oversampling: number;
  private calibration: Calibration | undefined = undefined;
  private isMeasuring: boolean = false;

  constructor(initiator: Initiator, options?: Bme280Options) {
    const address = Address.sevenBit(options?.address ?? DEFAULT_ADDRESS);
    this.device = new RegisterDevice(initiator, address);
    this.timeoutMs = options?.timeoutMs ?? DEFAULT_TIMEOUT_MS;
    this.oversampling = options?.oversampling ?? 1;
  }

  /**
   * Takes one measurement. The first, and the first after a failure, resets the part and reads its
   * calibration. NotFound for another part (a BMP280 looks the same); DataLoss for blank data;
   * FailedPrecondition while another measurement is under way.
   */
  async measure(): Promise<Result<Bme280Reading>> {
    if (OVERSAMPLINGS.indexOf(this.oversampling) < 0) return { status: Status.InvalidArgument };
    if (this.isMeasuring) return { status: Status.FailedPrecondition };
    this.isMeasuring = true;
    const calibration: Result<Calibration> = this.calibration
      ? { status: Status.Ok, value: this.calibration }
      : await this.initialize();
    const reading =
      calibration.status === Status.Ok ? await this.convert(calibration.value) : calibration;
    // After a failure the part may have been swapped, and each has its own calibration.
    this.calibration = reading.status === Status.Ok ? calibration.value : undefined;
    this.isMeasuring = false;
    return reading;
  }

  private async initialize(): Promise<Result<Calibration>> {
    const id = this.device.readRegister8(ID, this.timeoutMs);
    if (id.status !== Status.Ok) return id;
    if (id.value !== BME280_ID) return { status: Status.NotFound };

    const first = new Uint8Array(CALIB00_BYTES);
    const second = new Uint8Array(CALIB26_BYTES);
    let status = this.device.writeRegister8(RESET, RESET_WORD, this.timeoutMs);
    if (status === Status.Ok) status = await this.awaitReady(START_UP_MS);
    if (status === Status.Ok) status = this.device.readRegisters(CALIB00, first, this.timeoutMs);
    if (status === Status.Ok) status = this.device.readRegisters(CALIB26, second, this.timeoutMs);
    if (status !== Status.Ok) return { status };

    const calibration = parseCalibration(first, second);
    const isBlank = calibration.p[1] === 0 || calibration.p[1] === 0xffff;
    return isBlank ? { status: Status.DataLoss } : { status, value: calibration };
  }

  private async convert(calibration: Calibration): Promise<Result<Bme280Reading>> {
    const setting = OVERSAMPLINGS.indexOf(this.oversampling) + 1;
    const control = (setting << 5) | (setting << 2) | MODE_FORCED;
    // The longest measurement time, from section 9.1.
    const durationMs = Math.ceil(1.25 + 3 * 2.3 * this.oversampling + 2 * 0.575);
    const data = new Uint8Array(DATA_BYTES);

    // ctrl_hum takes effect only on a later write to ctrl_meas.
    let status = this.device.writeRegister8(CTRL_HUM, setting, this.timeoutMs);
    if (status === Status.Ok)
      status = this.device.writeRegister8(CTRL_MEAS, control, this.timeoutMs);
    if (status === Status.Ok) status = await this.awaitReady(durationMs);
    // One burst, so that all three values come from the same measurement.
    if (status === Status.Ok) status = this.device.readRegisters(PRESS_MSB, data, this.timeoutMs);
    if (status !== Status.Ok) return { status };

    const pressure = twentyBits(data, 0);
    const temperature = twentyBits(data, 3);
    if (pressure === SKIPPED && temperature === SKIPPED) return { status: Status.DataLoss };
    const humidity = (data[6] << 8) | data[7];
    return { status, value: compensate(calibration, temperature, pressure, humidity) };
  }

  private async awaitReady(expectedMs: number): Promise<Status> {
    for (let poll = 0; poll < BUSY_POLLS; poll++) {
      await sleep(poll === 0 ? expectedMs : BUSY_POLL_MS);
      const flags = this.device.readRegister8(STATUS, this.timeoutMs);
      if (flags.status !== Status.Ok) return flags.status;
      if ((flags.value & (STATUS_MEASURING | STATUS_IM_UPDATE)) === 0) return Status.Ok;
    }
    return Status.DeadlineExceeded;
  }
}

function twentyBits(data: Uint8Array, start: number): number {
  return (data[start] << 12) | (data[start + 1] << 4) | (data[start + 2] >> 4);
}
