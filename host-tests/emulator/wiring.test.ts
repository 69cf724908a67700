import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { storedSettings } from "../../src/compiler/settings.ts";
import { PicoHardware } from "../../src/emulator/rp2040/pico-hardware.ts";
import { readParts } from "../../src/formats/parts.ts";
import { EmulatedBoard } from "../../src/testing/emulated-board.ts";
import { purslane } from "../support/cli.ts";
import { scratchFolder } from "../support/scratch.ts";

const wired = (...parts) => new PicoHardware({ parts: readParts(parts, "parts") });

test("a wrong part is named, with what would be right", () => {
  const cases = [
    [{ type: "lamp" }, /parts\[1\].type must be one of led, button.*not "lamp"/],
    [null, /parts\[1\].type must be one of/],
    [{ type: "led" }, /parts\[1\].pin must be a GPIO's number/],
    [{ type: "led", pin: 30 }, /not 30/],
    [
      { type: "led", pin: 1, colour: "red" },
      /colour is unknown; there are type, name, pin, activeLow/,
    ],
    [{ type: "potentiometer", pin: 3 }, /an analog pin/],
    [{ type: "tmp102", address: "48" }, /an I2C address/],
    [{ type: "tmp102", celsius: 500 }, /from -40 to 125/],
    [{ type: "ssd1306", sck: 2, tx: 3 }, /on SPI it takes sck, tx, cs, dc/],
    [{ type: "led", pin: 1, name: "a" }, /two parts named "a"/],
  ];
  for (const [part, expected] of cases) {
    const parts = [{ type: "LED", pin: 25, name: "a" }, part];
    const folder = scratchFolder({ "purslane.json": JSON.stringify({ parts }) });
    assert.throws(() => storedSettings(folder), expected);
  }
  assert.throws(
    () => wired({ type: "tmp102" }, { type: "bme280", address: 0x48 }),
    /two parts are at I2C 0x48/,
  );
});

test("parts act on their wires", () => {
  const pico = wired(
    { type: "button", pin: 2, activeHigh: true },
    { type: "wire", from: 2, to: 3 },
    { type: "led", pin: 3 },
    { type: "led", pin: 3, activeLow: true },
    { type: "servo", pin: 6 },
    { type: "led", pin: 6, name: "dimmed" },
  );
  const lit = () => ["led", "led 2"].map((name) => pico.part(name).view.brightness);
  assert.equal(lit(), [0, 1]);
  pico.part("button").set("pressed", true);
  assert.equal(lit(), [1, 0]);

  for (let i = 0; i < 3; i++) {
    pico.drivePin(6, true);
    pico.advance(2000);
    pico.drivePin(6, false);
    pico.advance(18_000);
  }
  assert.is(pico.part("servo").view.pulseUs, 2000);
  assert.is(pico.part("dimmed").view.brightness, 0.1);
  assert.throws(() => pico.part("button").set("pressed", 2), /from 0 to 1/);
  assert.throws(() => pico.part("led").get("volts"), /nothing to set/);
  assert.throws(() => pico.part("fan"), /the board has button, wire, led, led 2/);
});

test("plain run and EmulatedBoard both wire the project's parts", async () => {
  const cwd = scratchFolder({
    "purslane.json": '{ "parts": [{ "type": "tmp102", "address": "0x4a", "celsius": 60 }] }',
    "src/main.ts": `import { board } from "purslane/board";
      import { log } from "purslane/log";
      import { Tmp102 } from "purslane/sensors";
      const sensor = new Tmp102(board.i2c, { address: 0x4a });
      void board.i2c.enable();
      setInterval(() => log.info("%s", JSON.stringify(sensor.readCelsius())), 50);`,
  });
  assert.match(purslane(["run", "--for", "300ms"], { cwd }).stdout, '"value":60');
  const board = await EmulatedBoard.build(join(cwd, "src/main.ts"));
  await board.waitForLog('"value":60');
  board.part("tmp102").set("celsius", -3);
  await board.waitForLog('"value":-3');
  await board.close();
});

test.run();
