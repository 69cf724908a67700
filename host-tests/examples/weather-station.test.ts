import { fileURLToPath } from "node:url";
import { Framebuffer, ssd1306OnI2c } from "purslane/display";
import { Bme280 } from "purslane/sensors";
import { Bme280Part, EmulatedBoard, Ssd1306Part, useMockBoard } from "purslane/testing";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { Station } from "../../examples/weather-station/station.ts";

/** Whether the top of the display has just this text. */
function shows(isLit: (x: number, y: number) => boolean, text: string, scale = 3) {
  const expected = new Framebuffer(128, 24);
  expected.drawText(0, 0, text, scale);
  return [...Array(128 * 24).keys()].every(
    (i) => isLit(i % 128, i >> 7) === expected.getPixel(i % 128, i >> 7),
  );
}

test("a new station shows the unit that the last one chose, and says when the sensor is gone", async () => {
  const mock = useMockBoard();
  try {
    const glass = new Ssd1306Part();
    const isLit = (x: number, y: number) => glass.pixel(x, y);
    const unplug = mock.i2c.attach(Object.assign(new Bme280Part(), { celsius: 20 }));
    mock.i2c.attach(glass);
    void mock.i2c.enable();
    const start = () => new Station(new Bme280(mock.i2c), ssd1306OnI2c(mock.i2c), mock.store);

    const first = start();
    await mock.clock.run(first.refresh());
    assert.ok(shows(isLit, "20.0°C"));
    first.switchUnit();
    const second = start();
    await mock.clock.run(second.refresh());
    assert.ok(shows(isLit, "68.0°F"));
    unplug();
    await mock.clock.run(second.refresh());
    assert.ok(shows(isLit, "No sensor", 2));
  } finally {
    mock.restore();
  }
});

test("on the emulated Pico, the button's choice outlasts a power cut", async () => {
  const board = await EmulatedBoard.build(
    fileURLToPath(new URL("../../examples/weather-station/main.ts", import.meta.url)),
  );
  const glass = () => {
    const { rows = [] } = board.part("ssd1306").view;
    return (x: number, y: number) => rows[y][x] === "#";
  };
  await board.waitForLog("21.5°C, 48 %, 1013 hPa");
  await board.runFor(100);
  assert.ok(shows(glass(), "21.5°C"));
  board.part("button").set("pressed", true);
  await board.waitForLog("70.7°F");
  board.part("button").set("pressed", false);
  board.part("bme280").set("celsius", 30);
  board.powerCycle();
  await board.waitForLog("86.0°F");
  await board.runFor(100);
  assert.ok(shows(glass(), "86.0°F"));
  await board.close();
});

test.run();
