import { execFileSync, spawnSync } from "node:child_process";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { Framebuffer } from "../../../src/api/device/display.ts";
import {
  EmulatedBoard,
  SpiEchoPart,
  Ssd1306Part,
  Ws2812Part,
} from "../../../src/api/host/testing.ts";
import { build } from "../../../src/compiler/build.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { testIf } from "../../support/shared.ts";
import { countingVoltage, wireBenches } from "./peripherals-wiring.ts";

const SPI_PINS = { sck: 2, tx: 3, rx: 4, cs: 6 };
const TABLE = [...Array(100).keys()].map((i) => (3 * i) & 0xff);

let firmware;
let board: EmulatedBoard;

test.before(async () => {
  const entry = fileURLToPath(new URL("firmware/peripherals.ts", import.meta.url));
  firmware = await build({ entry, outDir: scratchFolder() });
});
test.before.each(async () => void (board = await EmulatedBoard.boot(firmware)));
test.after.each(() => board.close());

async function run(command: string, answer: string) {
  board.write(command);
  return (await board.waitForLog(answer, 10_000)).message;
}

test("the spi, analog and pwm contracts hold", async () => {
  wireBenches(board.pico);
  for (const [command, contract, leastChecks] of [
    ["0", "spi", 370],
    ["1", "spi", 370],
    ["a", "analog", 35],
    ["p", "pwm", 70],
  ] as const) {
    const [passed, failed] = (await run(command, `contract ${contract}: `))
      .match(/\d+/g)!
      .map(Number);
    assert.equal(
      board.logs.map(({ message }) => message).filter((text) => /failed: /.test(text)),
      [],
    );
    assert.ok(failed === 0 && passed >= leastChecks, `${passed} checks of ${contract} passed`);
  }
});

test("the DMA's arrays stay put during a collection, and a table in flash can be sent", async () => {
  const part = new SpiEchoPart();
  board.attachSpi(part, SPI_PINS);
  assert.is(await run("t", "echoed"), "echoed true");
  assert.equal(part.transactions.slice(1), [TABLE, TABLE]);
});

test("at 500 kS/s no sample is lost, and those that 100 ms of masking loses are counted", async () => {
  board.setVoltage(27, countingVoltage().voltage);
  assert.is(await run("s", "took"), "took 100000, breaks 0, lost 0");
  assert.match((await board.waitForLog("status")).message, /^status 15, breaks 0, lost 4\d{4}$/);
});

for (const [command, bus] of [
  ["i", "I2C"],
  ["d", "SPI"],
]) {
  test(`over ${bus} the display shows what the same calls draw in Node`, async () => {
    const part = new Ssd1306Part();
    if (bus === "I2C") board.attach(part, { sda: 14, scl: 15 });
    else board.attachSpi(part, { ...SPI_PINS, dc: 7 });
    await run(command, "shown");
    const frame = new Framebuffer(128, 64);
    frame.drawText(2.4, 3, "21.5 °C", 2);
    frame.drawLine(0, 63, 127, 30);
    frame.drawRect(100, 2, 40, 20);
    assert.equal(
      part.pixels(),
      part.pixels().map((_, i) => +frame.getPixel(i % 128, i >> 7)),
    );
  });
}

const colorOf = (i: number) => ((4 * i) << 16) | ((255 - i) << 8) | Math.round(i / 2);

test("an LED strip keeps its timing while interrupts are masked", async () => {
  const strip = new Ws2812Part(60);
  board.attachLeds(strip, 14);
  await run("l", "lit");
  assert.equal([strip.colors, strip.frames], [[...strip.colors.keys()].map(colorOf), 1]);
});

const hasSigrok = spawnSync("sigrok-cli", ["--version"]).status === 0;
testIf(hasSigrok, test)("sigrok reads SPI and the LEDs' colours from the VCD file", async () => {
  const vcdPath = join(scratchFolder(), "pins.vcd");
  board = await EmulatedBoard.boot(firmware, { vcdPath, vcdStepNs: 10 });
  await run("t", "echoed");
  await run("l", "lit");
  await board.close();
  const decode = (decoder: string, row: string) =>
    execFileSync(
      "sigrok-cli",
      ["-I", "vcd:compress=10000", "-i", vcdPath, "-P", decoder, "-A", row],
      { encoding: "utf8" },
    )
      .trim()
      .split("\n")
      .map((line) => parseInt(line.replace(/.*[ #]/, ""), 16));
  assert.equal(decode("spi:clk=GP2:mosi=GP3:cs=GP6", "spi=mosi-data").slice(-100), TABLE);
  assert.equal(
    decode("rgb_led_ws281x:din=GP14", "rgb_led_ws281x=rgb").slice(0, 59),
    [...Array(59).keys()].map(colorOf),
  );
});

test.run();
