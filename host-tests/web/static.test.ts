// The files of `purslane web`, opened from the disk in a real browser.
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { FrameDecoder } from "../../src/core/hdlc.ts";
import { PacketType } from "../../src/core/rpc/packet.ts";
import { decodePacket, packetFrame } from "../../src/host/rpc/packets.ts";
import {
  CHROMIUM,
  downloadOf,
  launchBrowser,
  openPage,
  WEB_SERIAL_SCRIPT,
} from "../support/browser.ts";
import { purslane } from "../support/cli.ts";
import {
  base64,
  capture,
  DEBUG_INFO,
  frame,
  logFrame,
  message,
  TOKENS_CSV,
} from "../support/logs.ts";
import { scratchFolder } from "../support/scratch.ts";

const tests = suite("the static console");
const test = CHROMIUM ? tests : tests.skip;
const out = scratchFolder();
let browser, page;

const file = (name, content) => ({ name, mimeType: "text/plain", buffer: Buffer.from(content) });
const loadTokens = (...files) =>
  page.locator("input[aria-label='Load tokens']").setInputFiles(files);
const openCapture = (bytes) =>
  page.locator("input[aria-label='Open capture']").setInputFiles(file("a.cap", bytes));
const row = (text) => page.locator(".row", { hasText: text }).last();
const button = (name) => page.getByRole("button", { name, exact: true });
const send = (...parts) => page.evaluate((bytes) => board.send(bytes), [...capture(...parts)]);
const messages = () => page.locator(".row .message").allTextContents();
const count = (text) => page.locator(".count").getByText(text, { exact: true }).waitFor();
async function connect() {
  await button("Connect").click();
  await row("connected to").waitFor();
}

tests.before(async () => {
  if (!CHROMIUM) return;
  assert.is(purslane(["web", "--out", out]).status, 0);
  browser = await launchBrowser();
  const before = (page) => page.addInitScript(WEB_SERIAL_SCRIPT);
  page = await openPage(browser, pathToFileURL(join(out, "index.html")).href, { before });
});
tests.before.each(() => page.reload());
tests.after(() => browser?.close());

test("decodes from Web Serial, with drops, damage and a crash's stack in place", async () => {
  await page.getByLabel("Baud rate").fill("921600");
  await connect();
  await send(logFrame("boot", DEBUG_INFO.buildId, DEBUG_INFO.buildId), logFrame("hot"));
  await row("unknown token").waitFor();
  await loadTokens(
    file("tokens.csv", TOKENS_CSV),
    file("firmware.debug.json", JSON.stringify(DEBUG_INFO)),
  );
  await row("src/sensor.ts:42").waitFor();

  const half = logFrame("say", "<script>alert(1)</script>");
  await send(logFrame("lost", 3, 3), half.subarray(0, 9));
  await send(
    half.subarray(9),
    [0x7e, 3, 3, 1, 2, 3, 4, 5, 0x7e],
    logFrame("crash", "Error: no [js 4]"),
  );
  await row("at explode").waitFor();
  assert.equal(await messages(), [
    "booted build 0badcafe",
    "too hot",
    "3 logs dropped",
    "<script>alert(1)</script>",
    "damaged frame, 7 bytes: 03030102030405",
    "Error: no",
    "at explode (src/main.ts:7)",
  ]);
  assert.equal(await page.evaluate(() => board.openings), [921600]);
});

test("reads on after a line error, and follows a board that is unplugged", async () => {
  await loadTokens(file("tokens.csv", TOKENS_CSV));
  await connect();
  await page.evaluate(() => board.fail("FramingError", false));
  await send(logFrame("count", 1));
  await row("count 1").waitFor();
  await page.evaluate(() => board.fail("NetworkError", true));
  await page.getByText("Waiting for the board").waitFor();
  await page.evaluate(() => board.plugIn());
  await page.getByText("Connected at").waitFor();
  await send(logFrame("count", 2));
  await row("count 2").waitFor();
  await button("Disconnect").click();
  await page.getByText("Not connected").waitFor();
  assert.is(await page.evaluate(() => board.isOpen()), false);
});

test("makes a form of any .proto, and calls it through the port", async () => {
  const shapes = `syntax = "proto3"; message Point { sint32 x = 1; Point next = 2; }`;
  const pen = `syntax = "proto3"; import "shapes.proto";
    enum Ink { BLACK = 0; RED = 1; }
    message Stroke { repeated Point points = 1; Ink ink = 2; bytes dash = 3; uint64 id = 4;
      map<string, bool> flags = 5; oneof end { bool round = 6; string cap = 7; } }
    service Pen { rpc Draw(Stroke) returns (Point); }`;
  await loadTokens(file("pen.proto", pen));
  await page.getByRole("alert").getByText("Point").waitFor();
  await loadTokens(file("pen.proto", pen), file("shapes.proto", shapes));
  await connect();
  await page.getByRole("tab", { name: "Firmware" }).press("ArrowRight");
  await page.getByText("Pen.Draw").click();
  const form = page.getByRole("form", { name: "Pen.Draw" });
  await button("Add to points").click();
  await form.getByLabel("x", { exact: true }).fill("-2");
  await form.getByLabel("ink").selectOption("RED");
  await form.getByLabel("dash").fill("0a ff");
  await form.getByLabel("id").fill("0x8000000000000001");
  await button("Add to flags").click();
  await form.getByLabel("flags 1 key").fill("w");
  await form.getByRole("combobox", { name: "flags 1" }).selectOption("true");
  await form.getByLabel("cap").fill("overruled");
  await form.getByLabel("round").selectOption("true");
  await form.getByRole("button", { name: "Call" }).click();

  await page.waitForFunction(() => board.written.length > 0);
  const written = Uint8Array.from(await page.evaluate(() => board.written));
  const decoder = new FrameDecoder(new Uint8Array(256));
  decoder.process(written, 0, written.length);
  const request = decodePacket(decoder.payload());
  const fields = [
    "0a020803",
    "1001",
    "1a020aff",
    "2081808080808080808001",
    "2a050a01771001",
    "3001",
  ];
  assert.is(Buffer.from(request.payload).toString("hex"), fields.join(""));
  await send(packetFrame({ ...request, type: PacketType.Response, payload: Uint8Array.of(8, 14) }));
  await form.getByText("{x: 7}").waitFor();
});

test("filters a long capture, and stays where it is paused", async () => {
  const ticks = Array.from({ length: 30_000 }, (_, i) => logFrame("tick", i, i * 200));
  const bytes = Buffer.concat([logFrame("hot"), logFrame("trace", "a.b"), ...ticks]);
  await openCapture(bytes);
  await loadTokens(file("tokens.csv", TOKENS_CSV));
  await row("tick 29999").waitFor();
  await count("30,002 lines");
  assert.ok((await page.locator(".row").count()) < 100);
  assert.ok(bytes.equals(await downloadOf(page, "Save capture")));

  await page.getByLabel("Level").selectOption("WARN");
  await count("1 of 30,002 lines");
  await page.getByLabel("Level").selectOption("DEBUG");
  await page.getByLabel("Module").selectOption("radio");
  await row("heard a.b").waitFor();
  await page.getByLabel("Module").selectOption("");
  await page.locator("body").click({ position: { x: 5, y: 5 } });
  await page.keyboard.type("/TICK 1234");
  await count("11 of 30,002 lines");

  await page.getByLabel("Filter").fill("");
  await connect();
  await send(...ticks.slice(0, 100));
  await row("tick 99").waitFor();
  await page.getByRole("log").press("Home");
  await row(/tick 0/).waitFor();
  await send(...ticks.slice(100, 150));
  await button("50 new ↓").waitFor();
  assert.is(await row("tick 149").count(), 0);
  await page.keyboard.press("f");
  await row("tick 149").waitFor();
});

test("plots several series from a capture in UTF-16, and zooms by keyboard", async () => {
  const lines = [1, 2, 3].flatMap((n) => [base64("tick", n * n, n * 1e6), base64("count", -n)]);
  await loadTokens(file("tokens.csv", TOKENS_CSV));
  await openCapture(Buffer.from(`\ufeff${lines.join("\r\n")}\r\n`, "utf16le"));
  await row("tick 4").getByRole("button").press("Enter");
  await row("count -3").getByRole("button").click();
  await button("Overlay").click();
  await page.getByRole("group", { name: /Plots/ }).press("+");
  await button("Reset zoom").waitFor();
  assert.is(
    String(await downloadOf(page, "Export CSV")),
    '\ufeffboot,time_s,"main: tick #","count #"\r\n1,1.000000,1,-1\r\n1,2.000000,4,-2\r\n1,3.000000,9,-3\r\n',
  );
});

test("reads Pigweed's metadata word, and names a file that is no database", async () => {
  await loadTokens(file("tokens.csv", TOKENS_CSV), file("firmware.uf2", "UF2\n\0\0"));
  await page.getByRole("alert").getByText("firmware.uf2: a UF2 image holds no strings").waitFor();
  const word = Buffer.alloc(4);
  word.writeUInt32LE(3 | (17 << 3));
  await openCapture(frame(capture(word, message("pigweed", 5))));
  await page.getByLabel("metadata word").check();
  assert.match(await row("valve 5").innerText(), /WARN\s+tank\s+valve 5\s*zone=north\s+tank.cc:17/);
});

test("none of that raised an error or asked the network for anything", () => {
  assert.equal(page.problems, []);
});

tests.run();
