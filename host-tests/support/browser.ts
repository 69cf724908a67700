import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";
import { startPurslane } from "./serial.ts";

const NAMES = ["chromium", "chromium-browser", "google-chrome"];
const TIMEOUT_MS = 120_000;

/** $CHROMIUM, or the first on the PATH. */
export const CHROMIUM =
  process.env.CHROMIUM ??
  (process.env.PATH ?? "")
    .split(delimiter)
    .flatMap((folder) => NAMES.map((name) => join(folder, name)))
    .find(existsSync);

export function launchBrowser() {
  const args = ["--disable-gpu", "--disable-quic", "--disable-background-networking"];
  return chromium.launch({ executablePath: CHROMIUM, args, timeout: TIMEOUT_MS });
}

/** A page whose `problems` gains each error, and each request for anything but its own files. */
export async function openPage(browser, url: string, { before, ...options } = {}) {
  const page = await browser.newPage({ viewport: { width: 1280, height: 720 }, ...options });
  page.setDefaultTimeout(TIMEOUT_MS);
  const problems: string[] = [];
  page.on("pageerror", (error) => problems.push(error.stack));
  page.on("console", (message) => message.type() === "error" && problems.push(message.text()));
  const home = new URL(".", url).href;
  page.on("request", (request) => request.url().startsWith(home) || problems.push(request.url()));
  await before?.(page);
  await page.goto(url);
  return Object.assign(page, { problems });
}

/** Starts a command with `--web`, and reads the address that it prints. */
export async function startWeb(args: string[], options = {}) {
  const command = startPurslane([...args, "--web"], options);
  const address = () => /the console is at (\S+)\n/.exec(command.stderr)?.[1];
  await command.until(address);
  return Object.assign(command, { url: address()! });
}
