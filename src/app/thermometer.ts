import type { Initiator } from "purslane/i2c";
import { log } from "purslane/log";
import { Tmp102 } from "purslane/sensors";
import { Status, statusName } from "purslane/status";

const ADDRESS = 0x48;
const PERIOD_MS = 500;

/** Logs a TMP102's temperature. The sensor may be plugged in and pulled out at any time. */
export class Thermometer {
  readonly sensor: Tmp102;
  private lastStatus: Status = Status.Ok;

  constructor(private readonly bus: Initiator) {
    this.sensor = new Tmp102(bus, { address: ADDRESS });
  }

  start(): void {
    const status = this.bus.enable();
    if (status === Status.Ok) setInterval(() => this.report(), PERIOD_MS);
    else log.error("The I2C bus cannot be enabled: %s", statusName(status));
  }

  private report(): void {
    const reading = this.sensor.readCelsius();
    if (reading.status === Status.Ok) {
      log.info("The temperature is %.2f C", reading.value);
    } else if (reading.status !== this.lastStatus) {
      log.warn(
        "No reading from the TMP102 at 0x%02x (%s); still trying",
        ADDRESS,
        statusName(reading.status),
      );
    }
    this.lastStatus = reading.status;
  }
}
