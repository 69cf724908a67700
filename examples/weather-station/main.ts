// A BME280 and an SSD1306 on I2C (GP4 and GP5). The button (GP15) switches between °C and °F.
//
//   purslane run examples/weather-station/main.ts --web

import { board } from "purslane/board";
import { InterruptTrigger } from "purslane/digital-io";
import { ssd1306OnI2c } from "purslane/display";
import { log } from "purslane/log";
import { Bme280 } from "purslane/sensors";
import { Status, statusName } from "purslane/status";
import { store } from "purslane/storage";
import { sleep } from "purslane/time";
import { Station } from "./station.ts";

const { button, i2c } = board;
const station = new Station(new Bme280(i2c), ssd1306OnI2c(i2c), store);

for (const status of [
  i2c.setFrequency(400_000),
  i2c.enable(),
  button.enable(),
  button.setInterruptHandler(InterruptTrigger.ActivatingEdge, () => station.switchUnit()),
  button.enableInterruptHandler(),
]) {
  if (status !== Status.Ok) log.error("Cannot start: %s", statusName(status));
}

for (;;) {
  await station.refresh();
  await sleep(1000);
}
