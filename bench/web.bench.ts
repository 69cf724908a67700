// The web console under a flood: the static page, fed through a stand-in for Web Serial.
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { launchBrowser, openPage, WEB_SERIAL_SCRIPT } from "../host-tests/support/browser.ts";
import { purslane } from "../host-tests/support/cli.ts";
import { logFrame, TOKENS_CSV } from "../host-tests/support/logs.ts";
import { scratchFolder } from "../host-tests/support/scratch.ts";

const PER_SECOND = 5000;
const SECONDS = 10;

const out = scratchFolder();
purslane(["web", "--out", out]);
const browser = await launchBrowser();
const page = await openPage(browser, pathToFileURL(join(out, "index.html")).href, {
  before: (page) => page.addInitScript(WEB_SERIAL_SCRIPT),
});
const session = await page.context().newCDPSession(page);
await session.send("Performance.enable", { timeDomain: "threadTicks" });
const metric = async (name: string): Promise<number> =>
  (await session.send("Performance.getMetrics")).metrics.find((each) => each.name === name).value;

let sent = 0;

/** Sends so many logs over `seconds`. Returns the times between the frames that were drawn. */
async function flood(count: number, seconds: number): Promise<number[]> {
  const frames = Array.from({ length: count }, () => {
    const value = Math.round(1000 * Math.sin(++sent / 3000)) + (sent % 97);
    return logFrame("tick", value, (sent * 1e6) / PER_SECOND);
  });
  return page.evaluate(
    async ([base64, ms]) => {
      const bytes = Uint8Array.from(atob(base64), (each) => each.charCodeAt(0));
      const gaps = [];
      const start = performance.now();
      for (let at = 0, last = start; at < bytes.length;) {
        await new Promise(requestAnimationFrame);
        const now = performance.now();
        gaps.push(now - last);
        last = now;
        const end = Math.min(bytes.length, Math.floor((bytes.length * (now - start)) / ms));
        board.send(bytes.subarray(at, (at = end)));
      }
      return gaps.sort((a, b) => a - b);
    },
    [Buffer.concat(frames).toString("base64"), seconds * 1000],
  );
}

async function measure(): Promise<Record<string, string>> {
  const before = await metric("TaskDuration");
  const gaps = await flood(PER_SECOND * SECONDS, SECONDS);
  const busy = (await metric("TaskDuration")) - before;
  await session.send("HeapProfiler.collectGarbage");
  return {
    "frames a second": (gaps.length / SECONDS).toFixed(0),
    "99% of frames within": `${gaps[Math.floor(gaps.length * 0.99)].toFixed(0)} ms`,
    "page's thread busy": `${((100 * busy) / SECONDS).toFixed(0)}%`,
    heap: `${((await metric("JSHeapUsedSize")) / 2 ** 20).toFixed(0)} MB`,
  };
}

const tokens = { name: "tokens.csv", mimeType: "text/csv", buffer: Buffer.from(TOKENS_CSV) };
await page.locator("input[aria-label='Load tokens']").setInputFiles(tokens);
await page.getByRole("button", { name: "Connect" }).click();
await page.getByText("Connected at").waitFor();
await flood(100_000, 1);
await page.locator(".row button").last().click();
const results = { "After 100,000 lines, with a plot": await measure() };
for (let i = 0; i < 9; i++) await flood(100_000, 1);
results["After a million"] = await measure();
await browser.close();
if (page.problems.length > 0) throw new Error(page.problems.join("\n"));
console.table(results);
