import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { rp2040Parts } from "../../src/boards/catalog.ts";
import { BLOCKS } from "../../src/formats/board-pins.ts";
import { findBoard } from "../../src/formats/boards.ts";
import { EmulatedBoard } from "../../src/testing/emulated-board.ts";
import { importBoard } from "../support/boards.ts";
import { scratchFolder } from "../support/scratch.ts";

const RP2040 = { chip: "rp2040", flashKb: 2048, console: { tx: 0, rx: 1 } };
const STM32 = {
  chip: "STM32F401",
  crystalMhz: 8,
  flashKb: 256,
  console: { tx: "pa9", rx: "PA10" },
};

const fileOf = (content) =>
  join(
    scratchFolder({ "mine.json": Buffer.isBuffer(content) ? content : JSON.stringify(content) }),
    "mine.json",
  );

test("a project's board builds and boots with its own pins, crystal and flash", async () => {
  const folder = scratchFolder({
    "purslane.json":
      '{ "board": "boards/Gadget.json", "parts": [{ "type": "tmp102", "celsius": 40 }] }',
    "boards/Gadget.json": JSON.stringify({
      ...RP2040,
      crystalMhz: 10,
      crystalStartupMs: 20,
      flashKb: 4096,
      console: { tx: 8, rx: 9 },
      led: { pin: 2, activeLow: true },
      i2c: { sda: 18, scl: 19 },
    }),
    "src/main.ts": `import { board } from "purslane/board";
      import { log } from "purslane/log";
      import { systemClockHz } from "purslane/rp2040";
      import { Tmp102 } from "purslane/sensors";
      void board.led.enable();
      void board.i2c.enable();
      const sensor = new Tmp102(board.i2c);
      log.info("%s at %u Hz", board.name, systemClockHz());
      setTimeout(() => {
        void board.led.setStateActive();
        log.info("read %s", JSON.stringify(sensor.readCelsius()));
        try { void board.button.enable(); } catch (error) { log.info("%s", String(error)); }
      }, 500);`,
  });
  const board = await EmulatedBoard.build(join(folder, "src/main.ts"));
  await board.waitForLog("Gadget at 125000000 Hz");
  const startUs = board.timeUs;
  assert.is(board.readPin(2), true);
  assert.match((await board.waitForLog("read")).message, '"value":40');
  assert.ok(Math.abs(board.timeUs - startUs - 500_000) < 30_000, "the timer keeps true time");
  assert.is(board.readPin(2), false);
  await board.waitForLog("the Gadget board has no button");
  await board.close();
});

test("our RP2040 boards have their vendors' figures, and a bare file gets cautious ones", () => {
  const figures = (name) => {
    const { crystalStartupMs, flashDivider } = rp2040Parts(findBoard(name));
    return [findBoard(name).flash.bytes / 2 ** 20, flashDivider, crystalStartupMs];
  };
  assert.equal(
    ["pico", "RP2040-Zero", "feather-rp2040", "xiao-rp2040", fileOf(RP2040)].map(figures),
    [
      [2, 2, 6],
      [2, 4, 6],
      [8, 4, 64],
      [2, 2, 64],
      [2, 4, 64],
    ],
  );
});

test("the drivers take every pin that a board's file may give them", async () => {
  for (const [chip, uses] of Object.entries(BLOCKS)) {
    const factories = await import(`../../src/api/device/${chip}.ts`);
    for (const [name, signals] of Object.values(uses).flatMap(Object.entries)) {
      const [[first, firstPins], [second, secondPins]] = Object.entries(signals);
      for (const a of firstPins) {
        for (const b of secondPins) assert.ok(factories[name]({ [first]: a, [second]: b }));
      }
    }
  }
});

test("reads a file as editors save it, and keeps its name as text", async () => {
  const saved = Buffer.from(
    `\ufeff${JSON.stringify(STM32, null, 2).replaceAll("\n", "\r\n")}`,
    "utf16le",
  );
  assert.equal(findBoard(fileOf(saved)).wiring.console, { tx: "PA9", rx: "PA10" });
  const name = "a'`${1}*.b";
  const folder = scratchFolder({ [`${name}.JSON`]: JSON.stringify(STM32) });
  assert.is((await importBoard(join(folder, `${name}.JSON`))).board.name, name);
});

test("a wrong file is refused with its key and what would be right", () => {
  const cases = [
    [{ ...RP2040, chip: "esp32" }, /mine.json: chip must be one of rp2040, stm32f401/],
    [{ ...RP2040, flashKb: undefined }, /flashKb must be one of 512/],
    [{ ...RP2040, flashDivider: 3 }, /flashDivider must be one of 2, 4, 6, 8, not 3/],
    [{ ...RP2040, console: { tx: 0, rx: 5 } }, /UART0 has tx on 0, 12, 16, 28 and rx on 1, 13/],
    [{ ...RP2040, led: { pin: 1 } }, /console.rx and led are both on pin 1/],
    [{ ...RP2040, led: 25 }, /led must be an object with pin, activeLow, not 25/],
    [{ ...RP2040, holdHigh: 3 }, /holdHigh is unknown/],
    [{ ...STM32, button: { pin: 4 } }, /button.pin must be a pin such as "PA5", not 4/],
    [{ ...STM32, ramKb: 128 }, /has 96 KB of RAM at most/],
    [[], /expected an object/],
  ];
  for (const [content, expected] of cases)
    assert.throws(() => findBoard(fileOf(content)), expected);
  assert.throws(() => findBoard("absent.json"), /absent.json: ENOENT/);
  assert.throws(() => findBoard("uno"), /one of black-pill.*or a board's .json file, not "uno"/);
});

test.run();
