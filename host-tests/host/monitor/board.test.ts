// The commands against a real image, in the emulator, behind a real pseudo-terminal.
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { bootImage } from "../../../src/emulator/boot.ts";
import { MachineLink } from "../../../src/emulator/link.ts";
import { exposeAsPty } from "../../../src/host/serial/pty.ts";
import { purslane } from "../../support/cli.ts";
import { buildFirmware } from "../../support/firmware.ts";
import { INFO_UF2 } from "../../support/images.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { fakeDevice, startPurslane } from "../../support/serial.ts";

const SOURCE = `import { board } from "purslane/board";
import { log } from "purslane/log";
import { deviceService, logService, serveRpc } from "purslane/rpc";
serveRpc([deviceService, logService]);
void board.sysIo.writeLine("plain \\x1b[2J text");
let ticks = 0;
setInterval(() => log.info("tick %d", ticks++), 20);
`;
const firmware = await buildFirmware(SOURCE);

/** A serial adapter: boards come and go behind it, and it can be unplugged itself. */
async function adapter(path = join(scratchFolder(), "port")) {
  const wire = fakeDevice();
  const pty = await exposeAsPty(wire, path);
  let link;
  return {
    path,
    async powerUp(imagePath = firmware.imagePath) {
      const machine = await bootImage(firmware.board, imagePath);
      link = new MachineLink(machine);
      link.onData(wire.send);
      wire.write = (bytes) => link.write(bytes);
      return { machine, link };
    },
    async unplug() {
      await link?.close();
      await pty.close();
    },
  };
}

const said = (command, message) => command.records().filter((each) => each.message === message);
const events = (command, event) => command.records().filter((each) => each.event === event);

test("the monitor follows a board through a disconnect, and its record replays", async () => {
  let port = await adapter();
  const record = join(scratchFolder(), "capture.bin");
  const flags = ["--db", firmware.tokensPath, "--json"];
  const monitor = startPurslane(["monitor", "--port", port.path, "--record", record, ...flags]);
  for (const round of [1, 2]) {
    if (round === 2) port = await adapter(port.path);
    await monitor.until(() => events(monitor, "connected").length === round);
    await port.powerUp();
    await monitor.until(() => said(monitor, "tick 2").length === round);
    await port.unplug();
    await monitor.until(() => events(monitor, "disconnected").length === round);
  }
  assert.is(await monitor.interrupt(), 0);

  const story = ["connected", "boot", "text", "tick 0", "tick 1", "disconnected"];
  const seen = monitor.records().map((each) => each.message ?? each.event);
  assert.equal(
    seen.filter((name) => story.includes(name) || name === "other-build"),
    [...story, ...story],
  );
  const [{ timeUs, ...tick }] = said(monitor, "tick 1");
  assert.equal(tick, {
    message: "tick 1",
    level: "INFO",
    module: "main",
    file: "main.ts",
    line: 7,
  });
  assert.ok(timeUs >= 40_000);
  assert.is(events(monitor, "text")[0].text, "plain \x1b[2J text");

  const logsIn = (output) => output.split("\n").filter((line) => line.includes('"message"'));
  const replayed = purslane(["monitor", "--file", record, ...flags]);
  assert.equal(logsIn(replayed.stdout), logsIn(monitor.stdout));
});

test("--rpc-logs asks for the logs and reads them", async () => {
  const port = await adapter();
  const { link } = await port.powerUp();
  const wire = [];
  link.onData((bytes) => wire.push(Buffer.from(bytes)));
  const flags = ["--port", port.path, "--db", firmware.tokensPath, "--json", "--rpc-logs"];
  const monitor = startPurslane(["monitor", ...flags]);
  const rpcFrames = () => Buffer.concat(wire).toString("latin1").split("~\xa5\x03").length - 1;
  await monitor.until(() => rpcFrames() > 0);
  const before = monitor.records().length;
  await monitor.until(() => rpcFrames() > 10 && monitor.records().length > before + 10);
  assert.is(await monitor.interrupt(), 0);
  await port.unplug();
  assert.match(monitor.records().at(-1).message, /^tick \d+$/);
});

test("flash reboots running firmware to BOOTSEL, copies, and monitors from the first log", async () => {
  const port = await adapter();
  const drive = scratchFolder();
  const { machine, link } = await port.powerUp();
  await new Promise((resolve) => link.onData(resolve));
  const flags = ["--drive", drive, "--port", port.path, "--wait", "2m", "--monitor", "--json"];
  const flash = startPurslane(["flash", firmware.imagePath, ...flags]);
  let isInBootsel = false;
  machine.onEvent(({ event }) => (isInBootsel ||= event === "bootsel"));
  await flash.until(() => isInBootsel);
  await link.close();

  writeFileSync(join(drive, "INFO_UF2.TXT"), INFO_UF2);
  await flash.until(() => flash.stderr.includes("100%") && events(flash, "connected").length > 0);
  rmSync(join(drive, "INFO_UF2.TXT"));
  const copy = join(drive, "firmware.uf2");
  assert.ok(readFileSync(copy).equals(readFileSync(firmware.imagePath)));
  await flash.until(() => flash.stderr.includes("Flashed"));
  await port.powerUp(copy);
  await flash.until(() => said(flash, "tick 0").length > 0);
  assert.is(await flash.interrupt(), 0);
  await port.unplug();
  assert.equal(events(flash, "other-build"), []);
});

test("flash builds an entry, and does not flash one that has errors", () => {
  const cwd = scratchFolder({
    "good.ts": "export {};",
    "bad.ts": "export const n: number = '';",
    "drive/INFO_UF2.TXT": INFO_UF2,
  });
  const bad = purslane(["flash", "bad.ts", "--drive", "drive"], { cwd });
  assert.is(bad.status, 1);
  assert.match(bad.stderr, "bad.ts:1");
  const good = purslane(["flash", "good.ts", "--drive", "drive"], { cwd });
  assert.is(good.status, 0, good.stderr);
  assert.match(good.stderr, "Copied, but drive is still there");
  const [built, copied] = ["build", "drive"].map((at) =>
    readFileSync(join(cwd, at, "firmware.uf2")),
  );
  assert.ok(copied.equals(built));
});

test.run();
