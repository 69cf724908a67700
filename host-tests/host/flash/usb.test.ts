// Flashing boards whose console is USB. Folders stand for drives, and pseudo-terminals for ports.

import { rejects } from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, rmSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { interrupt } from "../../../src/base/interrupt.ts";
import { findBoard } from "../../../src/formats/boards.ts";
import { encodeUf2 } from "../../../src/formats/uf2.ts";
import { usbConsoleOf } from "../../../src/formats/usb-console.ts";
import { flash } from "../../../src/host/flash/flash.ts";
import { progressOn } from "../../../src/host/flash/progress.ts";
import { flashAndMonitor } from "../../../src/host/flash/session.ts";
import { portsInSysfs } from "../../../src/host/serial/ports.ts";
import { exposeAsPty } from "../../../src/host/serial/pty.ts";
import { INFO_UF2, picoImage } from "../../support/images.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { fakeDevice, until } from "../../support/serial.ts";
import { testIf } from "../../support/shared.ts";

const PICO = findBoard("pico");
const NAME = Buffer.from("Purslane console", "utf16le");
const DEVICE = [0, 1, 18, 18, 1, 0, 2, 0xef, 2, 1, 64, 0x09, 0x12, 0x01, 0x00, 0, 1, 1, 2, 3, 1];
const CONTENT = Buffer.concat([picoImage({ size: 4096 }), NAME, NAME, Buffer.from(DEVICE)]);
const UF2 = encodeUf2(CONTENT);
const IMAGE = join(scratchFolder({ "app.uf2": UF2 }), "app.uf2");
const IDS = { vendorId: "1209", productId: "0001" };
const linuxTest = testIf(process.platform === "linux", test);

/** Boards on a computer. Each port gets a name that no port had before. */
function desk() {
  const system = { platform: "darwin", root: scratchFolder() } as const;
  const drive = join(system.root, "Volumes/RPI-RP2");
  const ports = new Map();
  let count = 0;

  async function plug(serialNumber: string, ids = IDS) {
    const path = join(system.root, `tty${count++}`);
    ports.set(await exposeAsPty(fakeDevice(), path), { path, serialNumber, ...ids });
    return path;
  }

  async function unplug(path: string) {
    const [pty] = [...ports].find(([, port]) => port.path === path);
    ports.delete(pty);
    await pty.close();
  }

  async function takeImage() {
    mkdirSync(drive, { recursive: true });
    writeFileSync(join(drive, "INFO_UF2.TXT"), INFO_UF2);
    const copy = join(drive, "firmware.uf2");
    await until(() => existsSync(copy) && statSync(copy).size === UF2.length);
    rmSync(join(drive, "INFO_UF2.TXT"));
  }

  /** Runs `flash --monitor` while `boards` acts, and gives the port that it went on to monitor. */
  async function monitored(options, boards: () => Promise<void>) {
    let connected;
    const onRecord = (record) => (connected ??= record.port);
    const listPorts = async () => [...ports.values()];
    const all = {
      baud: 115200,
      waitMs: 0,
      reboot: true,
      monitor: true,
      json: true,
      defaultDb: [join(scratchFolder({ "tokens.csv": "" }), "tokens.csv")],
    };
    const session = flashAndMonitor(IMAGE, PICO, {
      ...all,
      system,
      listPorts,
      onRecord,
      ...options,
    });
    try {
      await Promise.race([session, boards().then(() => until(() => connected && interrupt()))]);
      await session;
      return connected;
    } finally {
      await Promise.all([...ports.keys()].map((pty) => pty.close()));
    }
  }

  return { plug, unplug, takeImage, monitored };
}

const isTouched = (path: string) =>
  spawnSync("stty", ["-F", path, "speed"], { encoding: "utf8" }).stdout.trim() === "1200";

test("an image tells whether its console is USB, and with what ids", () => {
  assert.equal(usbConsoleOf(CONTENT), { vendorId: 0x1209, productId: 1 });
  assert.is(usbConsoleOf(CONTENT.subarray(0, -4)), undefined);
  assert.is(usbConsoleOf(picoImage()), undefined);
});

linuxTest(
  "a board in BOOTSEL is monitored on the port that it brings, not on another's",
  async () => {
    const { plug, takeImage, monitored } = desk();
    const other = await plug("OTHER");
    let ours;
    const copied = takeImage();
    const port = await monitored({}, async () => {
      await copied;
      assert.not(isTouched(other));
      ours = await plug("OURS");
    });
    assert.is(port, ours);
  },
);

for (const isNamed of [false, true]) {
  const how = isNamed ? "named" : "found by its ids";
  linuxTest(`a board ${how} is touched, and followed by its serial number`, async () => {
    const { plug, unplug, takeImage, monitored } = desk();
    const other = await plug("OTHER", isNamed ? IDS : { vendorId: "2341", productId: "0043" });
    let ours = await plug("OURS");
    const port = await monitored({ port: isNamed ? ours : undefined }, async () => {
      await until(() => isTouched(ours));
      assert.not(isTouched(other));
      await unplug(ours);
      await takeImage();
      ours = await plug("OURS");
    });
    assert.is(port, ours);
  });
}

linuxTest("of two boards, neither is touched", async () => {
  const { plug, monitored } = desk();
  const paths = [await plug("A"), await plug("B")];
  const outcome = monitored({ monitor: false, waitMs: 500 }, async () => {
    await until(() => paths.some((path) => !existsSync(path) || isTouched(path)));
    assert.not(existsSync(paths[0]));
    await new Promise(() => {});
  });
  await rejects(outcome, /no BOOTSEL drive/);
});

test("WSL and an unmounted drive each get their advice, without a wait for it", async () => {
  const attempt = (files, waitMs = 0, write = (_: string) => {}) => {
    const system = { platform: "linux", root: scratchFolder(files) } as const;
    return flash(IMAGE, PICO, { waitMs, system }, progressOn({ write }));
  };
  const wsl = { "proc/sys/kernel/osrelease": "5.15.167.4-microsoft-standard-WSL2\n" };
  const disk = {
    "sys/block/sdd/device/vendor": "RPI     \n",
    "sys/block/sdd/device/model": "RP2 \n",
  };
  await rejects(attempt(wsl), /WSL does not mount new drives; .* mount -t drvfs E: \/mnt\/e/);
  await rejects(attempt({ ...wsl, ...disk }), /not mounted; .* mount -o uid=\S+ -u\) \/dev\/sdd1/);
  const stopAtAdvice = (text: string) => assert.not.match(text, "Still waiting: the BOOTSEL drive");
  await rejects(attempt(disk, 600_000, stopAtAdvice), /not to include "Still waiting/);
});

linuxTest("without udev, a port's ids come from sysfs", () => {
  const facts = { idVendor: "2e8a\n", idProduct: "000a\n", serial: "E660\n", "1-1:1.0/x": "" };
  const usb = Object.entries(facts).map(([name, text]) => [`sys/devices/1-1/${name}`, text]);
  const files = { "dev/ttyACM0": "", "dev/ttyS0": "", "sys/class/tty/ttyACM0/dev": "" };
  const root = scratchFolder({ ...files, ...Object.fromEntries(usb) });
  symlinkSync(join(root, "sys/devices/1-1/1-1:1.0"), join(root, "sys/class/tty/ttyACM0/device"));
  const ids = { vendorId: "2e8a", productId: "000a", serialNumber: "E660" };
  assert.equal(portsInSysfs(root), [{ path: "/dev/ttyACM0", ...ids, manufacturer: undefined }]);
});

test.run();
