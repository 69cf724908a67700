import type { Ssd1306 } from "purslane/display";
import { log } from "purslane/log";
import type { Bme280 } from "purslane/sensors";
import { Status, statusName } from "purslane/status";
import type { KeyValueStore } from "purslane/storage";

const UNIT_KEY = "fahrenheit";

/** Shows the weather, in a unit that outlasts a reset. */
export class Station {
  private isFahrenheit: boolean;

  constructor(
    private readonly sensor: Bme280,
    private readonly display: Ssd1306,
    private readonly settings: KeyValueStore,
  ) {
    this.isFahrenheit = settings.get(UNIT_KEY).value?.[0] === 1;
  }

  switchUnit(): void {
    this.isFahrenheit = !this.isFahrenheit;
    const status = this.settings.put(UNIT_KEY, Uint8Array.of(this.isFahrenheit ? 1 : 0));
    if (status !== Status.Ok) log.warn("The unit was not saved: %s", statusName(status));
  }

  async refresh(): Promise<void> {
    const { display } = this;
    const reading = await this.sensor.measure();
    display.clear();
    if (reading.status === Status.Ok) {
      const { celsius, pascals, humidityPercent } = reading.value;
      const degrees = this.isFahrenheit ? celsius * 1.8 + 32 : celsius;
      const unit = this.isFahrenheit ? "F" : "C";
      display.drawText(0, 0, `${degrees.toFixed(1)}°${unit}`, 3);
      display.drawText(
        0,
        32,
        `${Math.round(humidityPercent)} %\n${Math.round(pascals / 100)} hPa`,
        2,
      );
      log.info("%.1f°%s, %.0f %%, %.0f hPa", degrees, unit, humidityPercent, pascals / 100);
    } else {
      display.drawText(0, 0, "No sensor", 2);
      log.warn("The sensor does not answer: %s", statusName(reading.status));
    }
    const status = await display.show();
    if (status !== Status.Ok) log.warn("The display does not answer: %s", statusName(status));
  }
}
