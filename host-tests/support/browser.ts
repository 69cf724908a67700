import { existsSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";
import { startPurslane } from "./serial.ts";

const NAMES = ["chromium", "chromium-browser", "google-chrome"];
const TIMEOUT_MS = 90_000;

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

/** The bytes of the file that a button saves. */
export async function downloadOf(page, name: string) {
  const button = page.getByRole("button", { name });
  const [download] = await Promise.all([page.waitForEvent("download"), button.click()]);
  return readFileSync(await download.path());
}

/** Gives the page a Web Serial whose one port the test plays, through `window.board`. */
function fakeWebSerial() {
  const serial = new EventTarget();
  const board = { written: [], openings: [], controller: undefined };
  const port = {
    readable: null,
    writable: null,
    getInfo: () => ({ usbVendorId: 0x2e8a, usbProductId: 0x0a }),
    async open(options) {
      board.openings.push(options.baudRate);
      board.newStream();
      port.writable = new WritableStream({ write: (bytes) => void board.written.push(...bytes) });
    },
    async close() {
      if (port.readable?.locked || port.writable?.locked) throw new TypeError("it is locked");
      port.readable = port.writable = null;
    },
  };
  Object.assign(board, {
    isOpen: () => port.readable !== null,
    send: (bytes) => board.controller.enqueue(Uint8Array.from(bytes)),
    newStream() {
      port.readable = new ReadableStream({
        start: (controller) => (board.controller = controller),
      });
    },
    fail(name, isFatal) {
      const { controller } = board;
      if (isFatal) port.readable = null;
      else board.newStream();
      controller.error(new DOMException(name, name));
    },
    plugIn() {
      const event = new Event("connect");
      Object.defineProperty(event, "target", { value: port });
      serial.dispatchEvent(event);
    },
  });
  Object.assign(serial, { requestPort: async () => port });
  Object.defineProperty(navigator, "serial", { value: serial });
  Object.assign(window, { board });
}

/** tsx marks functions with a helper that the page lacks. */
export const WEB_SERIAL_SCRIPT = `window.__name = (f) => f; (${fakeWebSerial})()`;
