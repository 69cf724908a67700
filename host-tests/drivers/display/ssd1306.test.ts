import { test } from "uvu";
import * as assert from "uvu/assert";
import { Polarity } from "../../../src/api/device/digital-io.ts";
import { Framebuffer, ssd1306OnI2c, ssd1306OnSpi } from "../../../src/api/device/display.ts";
import { SpiDevice } from "../../../src/api/device/spi.ts";
import {
  FakeClock,
  MockI2cBus,
  MockLine,
  MockSpiBus,
  Ssd1306Part,
} from "../../../src/api/host/testing.ts";
import { Status } from "../../../src/core/status.ts";

let clock: FakeClock;
test.before.each(() => void (clock = new FakeClock()));
test.after.each(() => clock.restore());

const rowsOf = (isLit: (x: number, y: number) => boolean, width: number, height: number) =>
  [...Array(height).keys()].map((y) =>
    [...Array(width).keys()].map((x) => (isLit(x, y) ? "#" : ".")).join(""),
  );
const pictureOf = (frame: Framebuffer) =>
  rowsOf((x, y) => frame.getPixel(x, y), frame.width, frame.height);
const glassOf = (part: Ssd1306Part) => rowsOf((x, y) => part.pixel(x, y), part.width, part.height);

function draw(display: Framebuffer) {
  display.drawText(3, 5, "Purslane\n21.5 °C");
  display.drawLine(0, display.height - 1, 127, 9);
}

function onI2c(options = {}, partOptions = options) {
  const bus = new MockI2cBus(clock, { frequencyHz: 1_000_000 });
  const part = new Ssd1306Part(partOptions);
  return { bus, part, unplug: bus.attach(part), display: ssd1306OnI2c(bus, options) };
}

test("shapes are clipped, truncated, and cross the bytes' edges", () => {
  const frame = new Framebuffer(9, 11);
  frame.fillRect(-2, 6, 5, 1e9);
  frame.drawRect(4.4, 7.6, 4, 3);
  frame.drawLine(8, 0, 2, 3);
  frame.setPixel(1, 8, false);
  frame.setPixel(9, 0);
  frame.drawLine(-1e9, -5, 1e9, -5);
  // prettier-ignore
  assert.equal(pictureOf(frame), [
    "........#",
    "......##.",
    "....##...",
    "..##.....",
    ".........",
    ".........",
    "###......",
    "###.####.",
    "#.#.#..#.",
    "###.####.",
    "###......",
  ]);
});

test("text is drawn from the font, and each character has a glyph of its own", () => {
  const frame = new Framebuffer(11, 8);
  assert.is(frame.drawText(0, 0, "Fg"), 12);
  // prettier-ignore
  assert.equal(pictureOf(frame), [
    "#####......",
    "#..........",
    "#......####",
    "###...#...#",
    "#.....#...#",
    "#......####",
    "#.........#",
    "......####.",
  ]);
  const glyphOf = (text: string, scale = 1) => {
    const cell = new Framebuffer(5 * scale, 8 * scale);
    cell.drawText(0, 0, text, scale);
    return rowsOf((x, y) => cell.getPixel(x * scale + scale - 1, y * scale), 5, 8).join();
  };
  const characters = [...Array(95).keys()]
    .map((i) => String.fromCharCode(32 + i))
    .concat("°", "µ", "é");
  assert.is(new Set(characters.map((each) => glyphOf(each))).size, characters.length);
  assert.is(glyphOf("€"), glyphOf("é"));
  assert.is(glyphOf("Q", 3), glyphOf("Q"));
});

test("over I2C the glass shows the picture, at both heights and either way up", async () => {
  for (const options of [
    {},
    { height: 32, address: 0x3d },
    { upsideDown: true },
    { height: 32, upsideDown: true },
  ]) {
    const { part, display } = onI2c(options);
    draw(display);
    assert.is(await clock.run(display.show()), Status.Ok);
    const turned = pictureOf(display)
      .map((row) => [...row].reverse().join(""))
      .reverse();
    assert.equal(glassOf(part), options.upsideDown ? turned : pictureOf(display));
  }
});

test("a driver set for the wrong height shows it", async () => {
  const { part, display } = onI2c({ height: 32 }, { height: 64 });
  draw(display);
  void (await clock.run(display.show()));
  assert.not.equal(glassOf(part).slice(0, 32), pictureOf(display));
});

test("over SPI too, after a reset, and calls that overlap take turns", async () => {
  const bus = new MockSpiBus(clock);
  const [cs, reset] = [0, 1].map(() => new MockLine({ polarity: Polarity.ActiveLow }));
  const dc = new MockLine();
  const part = new Ssd1306Part();
  bus.attach(part, { cs, dc, reset });
  part.receive(0x21, false); // Half a command, from before the chip was reset.
  const display = ssd1306OnSpi(new SpiDevice(bus, cs, { frequencyHz: 10_000_000 }), { dc, reset });
  const calls = [display.show(), display.setContrast(9), display.show()];
  draw(display);
  assert.equal(await clock.run(Promise.all(calls)), [Status.Ok, Status.Ok, Status.Ok]);
  assert.equal([glassOf(part), part.contrast], [pictureOf(display), 9]);
  void (await clock.run(display.setInverted(true)));
  assert.is(part.pixel(0, 0), true);
  void (await clock.run(display.setOn(false)));
  assert.is(part.isOn, false);
  assert.is(await display.setContrast(256), Status.InvalidArgument);
});

test("a module that is unplugged gives a status, and is set up again when it is back", async () => {
  const { bus, unplug, display } = onI2c();
  draw(display);
  void (await clock.run(display.setContrast(200)));
  unplug();
  assert.is(await clock.run(display.show()), Status.Unavailable);
  const part = new Ssd1306Part();
  bus.attach(part);
  assert.is(await clock.run(display.show()), Status.Ok);
  assert.equal([glassOf(part), part.contrast], [pictureOf(display), 200]);
});

test.run();
