// `purslane run --web --watch` on a real image, in a real browser. The tests share one board.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { CHROMIUM, downloadOf, launchBrowser, openPage, startWeb } from "../support/browser.ts";
import { purslane } from "../support/cli.ts";
import { scratchFolder } from "../support/scratch.ts";
import { until } from "../support/serial.ts";

const MAIN = readFileSync(new URL("firmware/main.ts", import.meta.url), "utf8");
const PARTS = [
  { type: "led", pin: 25 },
  { type: "button", name: "door", pin: 15 },
  { type: "tmp102", name: "oven", address: "0x49", celsius: 30 },
  { type: "ssd1306", name: "screen" },
  { type: "ws2812", pin: 22, count: 2 },
  { type: "potentiometer", name: "knob", pin: 26 },
];
const cwd = scratchFolder({
  "src/main.ts": MAIN,
  "src/counter.proto": `syntax = "proto3";
    message Pace { uint32 period_ms = 1; }
    message Count { uint32 value = 1; }
    service Counter { rpc Follow(Pace) returns (stream Count); }`,
  "purslane.json": JSON.stringify({ parts: PARTS }),
});

const tests = suite("run --web");
let hasFailed = false;
/** Each step builds on the last, so after a failure the rest would only wait out their deadlines. */
function test(name: string, step: () => Promise<void>) {
  (CHROMIUM ? tests : tests.skip)(name, async () => {
    assert.not.ok(hasFailed, "an earlier step failed");
    await step().catch((error) => {
      hasFailed = true;
      throw new Error(`${error.message}\n${run.stderr}`, { cause: error });
    });
  });
}
let run, browser, page;

const row = (text) => page.locator(".row", { hasText: text }).last();
const button = (name) => page.getByRole("button", { name, exact: true });
const status = (text) => page.locator("header").getByText(text, { exact: true }).waitFor();
const tab = (name) => page.getByRole("tab", { name }).click();
async function showOnly(text: string) {
  await page.getByLabel("Filter").fill(text);
  await row(text).waitFor();
}

tests.before(async () => {
  if (!CHROMIUM) return;
  [run, browser] = await Promise.all([startWeb(["run", "--watch"], { cwd }), launchBrowser()]);
  await run.until(() => run.stderr.includes("running on"));
  page = await openPage(browser, run.url);
});
tests.after(() => Promise.all([browser?.close(), run?.interrupt()]));

test("markup in a log is shown as text, with its source line", async () => {
  await showOnly("<img");
  const line = MAIN.split("\n").findIndex((text) => text.includes("<img")) + 1;
  const text = await row("<img").innerText();
  assert.match(text, '<img src=x onerror="document.title=1"> <b>\\x1b[31m\\u202e</b>');
  assert.match(text, `src/main.ts:${line}`);
  assert.is(await page.locator(".row img, .row b").count(), 0);
});

test("pressing the button, by mouse or by key, logs it and lights the LED", async () => {
  await page.getByRole("img", { name: "led: off" }).waitFor();
  await button("Press door").click();
  await showOnly("press 1");
  await page.getByRole("img", { name: "led: on" }).waitFor();
  await button("Press door").press("Space");
  await showOnly("press 2");
  await page.getByRole("img", { name: "led: off" }).waitFor();
});

test("a click plots the temperature, which follows its slider", async () => {
  await showOnly("oven at 30.00");
  await row("oven at 30.00").getByRole("button").click();
  const legend = page.locator(".legend", { hasText: "main: oven at # C" });
  await legend.getByText("30", { exact: true }).waitFor();
  await page.getByRole("slider", { name: "oven temperature" }).fill("-12.5");
  await legend.getByText("-12.5", { exact: true }).waitFor();

  await page.waitForFunction(() => {
    const canvas = document.querySelector(".chart canvas");
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    const rows = new Set();
    for (let at = 0; at < data.length; at += 4) {
      if (data[at + 2] > data[at] + 100) rows.add(Math.floor(at / 4 / canvas.width));
    }
    return rows.size > canvas.height / 3; // The blue line falls through most of the plot.
  });
  const [header, ...rows] = String(await downloadOf(page, "Export CSV"))
    .trim()
    .split("\r\n");
  assert.is(header, 'boot,time_s,"main: oven at # C"');
  const cells = rows.map((text) => text.split(",").map(Number));
  assert.equal([...new Set(cells.map(([, , value]) => value))], [30, -12.5]);
  assert.ok(Math.abs(cells[2][1] - cells[1][1] - 0.2) < 0.02, "points are at device times");
});

test("shows the display's pixels, the strip's colours, and a duty that follows the knob", async () => {
  const litPixels = () => {
    const canvas = document.querySelector("canvas[aria-label=screen]");
    const { data } = canvas.getContext("2d").getImageData(0, 0, 128, 64);
    const lit = [...Array(128 * 64).keys()].filter((at) => data[4 * at] > 100);
    return lit.length > 0 && lit.map((at) => `${at % 128},${at >> 7}`).join(" ");
  };
  const lit = await (await page.waitForFunction(litPixels)).jsonValue();
  assert.is(lit, "10,20 11,20 12,20 10,21 11,21 12,21");
  await page.locator(".strip i:nth-child(2)[title='#ff0040']").waitFor();

  const pin = page.locator(".pins tr", { hasText: "GP16" });
  await pin.getByText("50.0% 1 kHz").waitFor();
  await page.getByRole("slider", { name: "knob voltage" }).fill("0.33");
  await pin.getByText("10.0% 1 kHz").waitFor();
});

test("calls Echo, and plots and cancels a stream", async () => {
  await tab("RPC");
  await page.getByText("EchoService.Echo").click();
  const echo = page.getByRole("form", { name: "EchoService.Echo" });
  await echo.getByLabel("msg").fill("<i>hi</i>");
  await page.keyboard.press("Enter");
  await echo.getByText('{msg: "<i>hi</i>"}').waitFor();

  await page.getByText("Counter.Follow").click();
  const follow = page.getByRole("form", { name: "Counter.Follow" });
  await follow.getByLabel("periodMs").fill("soon");
  await button("Call").last().click();
  await follow.locator(".failure", { hasText: /period/i }).waitFor();
  await follow.getByLabel("periodMs").fill("50");
  await button("Call").last().click();
  await follow.locator("button.number").first().click();
  await page.locator(".legend", { hasText: /Counter.Follow: value\d\d/ }).waitFor();
  await button("Cancel").click();
  await showOnly("the count was cancelled");
  await tab("Board");
});

test("pause holds device time, and a saved capture decodes on the command line", async () => {
  await button("Pause").click();
  await status("Paused");
  const clock = await page.locator(".clock").innerText();
  const capture = join(cwd, "saved.cap");
  writeFileSync(capture, await downloadOf(page, "Save capture"));
  assert.match(purslane(["monitor", "--file", capture], { cwd }).stdout, /press 2/);
  assert.is(await page.locator(".clock").innerText(), clock);
  await button("Resume").click();
});

test("a crash shows its stack and waits for Reset", async () => {
  await button("Hold GP14 low").click();
  await status("Crashed");
  await page.getByLabel("Filter").fill("nothing has this");
  await row(/at burn \(src\/main.ts:\d+\)/).waitFor();
  await button("Hold GP14 low").click();
  await button("Reset").click();
  await status("Running");
  await page.locator(".row", { hasText: "booted build" }).nth(1).waitFor();
});

test("the page survives a failed build and a new one, with its plot and its slider", async () => {
  writeFileSync(join(cwd, "src/main.ts"), `${MAIN}\nconst wrong: number = "";`);
  await page
    .getByRole("alert")
    .getByText(/main.ts:\d+/)
    .waitFor();
  writeFileSync(join(cwd, "src/main.ts"), `${MAIN}\nlog.info("a new line");`);
  await showOnly("a new line");
  assert.is(await page.getByRole("alert").count(), 0);
  await until(() => /a new line[^]*(oven at -12.50[^]*){3}/.test(run.stdout));
  await showOnly("oven at");
  assert.match(String(await downloadOf(page, "Export CSV")), /\n3,[\d.]+,-12.5,/);
});

test("a page that is reloaded has the past, and sees the command end", async () => {
  await page.reload();
  await showOnly("press 1");
  assert.is(await run.interrupt(), 0);
  await status("The command has ended");
  assert.equal(page.problems, []);
});

tests.run();
