import { rejects } from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync } from "node:fs";
import { rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { BOARDS } from "../../../src/formats/boards.ts";
import { UserError } from "../../../src/base/errors.ts";
import { findBootselDrives } from "../../../src/host/flash/drives.ts";
import { flash } from "../../../src/host/flash/flash.ts";
import { loadImage } from "../../../src/host/flash/image.ts";
import { progressOn } from "../../../src/host/flash/progress.ts";
import { INFO_UF2, picoImage, picoUf2, stm32Image } from "../../support/images.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { testIf } from "../../support/shared.ts";

const board = (name) => BOARDS.find((each) => each.name === name);
const file = (name, bytes) => join(scratchFolder({ [name]: bytes }), name);
const UF2 = file("app.uf2", picoUf2());
const BIN = file("{app} [exit].bin", stm32Image());
const { PATH } = process.env;
const mac = (files) => ({ platform: "darwin", root: scratchFolder(files) });

/** Flashes, and gives what the user was told. A board leaves once it has the whole image. */
async function run(image, name, { leaves, ...options } = {}) {
  let said = "";
  const write = (text) => {
    said += text;
    if (leaves && text.startsWith("100%")) rmSync(join(leaves, "INFO_UF2.TXT"));
  };
  const defaults = { waitMs: 0, system: mac({}) };
  await flash(image, board(name), { ...defaults, ...options }, progressOn({ write }));
  return said;
}

/** Makes a stand-in the only program on the PATH. Gives a way to see how it was called. */
function standIn(name, { output = "", status = 0 } = {}) {
  const folder = scratchFolder({
    [name]: `#!${process.execPath}
      const fs = require("fs");
      const call = { args: process.argv.slice(2), image: fs.readFileSync("firmware.bin", "hex") };
      fs.writeFileSync(__dirname + "/call.json", JSON.stringify(call));
      console.error(${JSON.stringify(output)});
      process.exitCode = ${status};`,
  });
  chmodSync(join(folder, name), 0o755);
  process.env.PATH = folder;
  return () => JSON.parse(readFileSync(join(folder, "call.json"), "utf8"));
}

test.before.each(() => void (process.env.PATH = scratchFolder()));

test("an image that the board would not start is refused with the reason", () => {
  const nucleo = "nucleo-f411re";
  for (const [name, bytes, target, reason] of [
    ["a.uf2", picoUf2().subarray(0, 1024), "pico", /counts 256 blocks, but the file has 2/],
    ["a.UF2", Buffer.alloc(0), "pico", /0 bytes/],
    ["a.uf2", picoUf2({ stack: 0 }), "pico", /stack pointer, 0x00000000/],
    ["a.uf2", picoUf2(), nucleo, /takes a .bin/],
    ["a.bin", stm32Image(), "pico", /boot2/],
    ["a.bin", picoImage(), nucleo, /not firmware for nucleo-f411re/],
    ["a.bin", stm32Image(), "espruino-pico", /stack pointer, 0x20020000/],
    ["a.bin", stm32Image({ reset: 0x08000100 }), nucleo, /reset vector/],
    ["a.bin", stm32Image({ reset: 0x08008001 }), nucleo, /reset vector/],
    ["a.bin", stm32Image({ size: 512 * 1024 + 1 }), nucleo, /too large for the 512 KB/],
    ["a.bin", Buffer.alloc(4), nucleo, /too short/],
    ["a.bin", Buffer.from("\x7fELF and so on"), nucleo, /only .uf2 and .bin/],
  ]) {
    assert.throws(() => loadImage(file(name, bytes), board(target)), reason);
  }
  const full = file("a.bin", stm32Image({ size: 512 * 1024 }));
  assert.is(loadImage(full, board(nucleo)).address, 0x08000000);
});

test("a damaged UF2 is read or refused, and nothing else", () => {
  const path = file("a.uf2", "");
  const original = picoUf2({ size: 1024 });
  const edits = fc.array(fc.tuple(fc.nat(3), fc.nat(40), fc.nat(255)), { minLength: 1 });
  fc.assert(
    fc.property(edits, (changes) => {
      const bytes = Buffer.from(original);
      for (const [block, offset, value] of changes) bytes[block * 512 + offset] = value;
      writeFileSync(path, bytes);
      try {
        return loadImage(path, board("pico")).bytes.length >= 1024;
      } catch (error) {
        return error instanceof UserError;
      }
    }),
    { seed: 3, numRuns: 200 },
  );
});

test("the drive is found by its contents on Linux, macOS and Windows", async () => {
  const other = "Board-ID: RP2350\n";
  const mounts = [
    "/dev/sda1 / ext4 rw 0 0",
    "/dev/sdb1 /media/ada/MY\\040PICO vfat rw 0 0",
    "/dev/sdc1 /media/ada/RP2350 vfat rw 0 0",
  ];
  for (const [platform, drive, otherDrive] of [
    ["linux", "media/ada/MY PICO", "media/ada/RP2350"],
    ["darwin", "Volumes/RPI-RP2 1", "Volumes/RPI-RP2"],
    ["win32", "F:/", "E:"],
  ]) {
    const root = scratchFolder({
      "proc/mounts": mounts.join("\n"),
      [`${drive}/INFO_UF2.TXT`]: INFO_UF2,
      [`${otherDrive}/INFO_UF2.TXT`]: other,
    });
    assert.equal(await findBootselDrives({ platform, root }), [join(root, drive)]);
  }
});

test("the image is copied whole, with progress", async () => {
  for (const image of [UF2, file("app.bin", picoImage())]) {
    const system = mac({ "Volumes/RPI-RP2/INFO_UF2.TXT": INFO_UF2 });
    const drive = join(system.root, "Volumes/RPI-RP2");
    const said = await run(image, "pico", { system, leaves: drive });
    assert.ok(readFileSync(join(drive, "firmware.uf2")).equals(picoUf2()));
    assert.match(said, /25% of 128 KB\n[^]*100% of 128 KB\nFlashed; the board has restarted\n$/);
  }
});

test("no drive, several, a wrong one and a bad image each leave every drive untouched", async () => {
  const system = mac({ "Volumes/A/INFO_UF2.TXT": INFO_UF2, "Volumes/B/INFO_UF2.TXT": INFO_UF2 });
  const drive = join(system.root, "Volumes/A");
  await rejects(run(UF2, "pico"), /no BOOTSEL drive; hold BOOTSEL/);
  await rejects(run(UF2, "pico", { system }), /several BOOTSEL drives; .* --drive: .*A, .*B/);
  await rejects(run(UF2, "pico", { drive: system.root }), /not a BOOTSEL drive/);
  await rejects(run(BIN, "pico", { drive }), /boot2/);
  assert.equal([readdirSync(system.root), readdirSync(drive)], [["Volumes"], ["INFO_UF2.TXT"]]);

  const other = scratchFolder({ "INFO_UF2.TXT": "Board-ID: RP2350\n" });
  await rejects(run(UF2, "pico", { drive: other }), /another kind of board \(RP2350\)/);
  const root = scratchFolder({ "dev/disk/by-label/RPI-RP2": "" });
  await rejects(run(UF2, "pico", { system: { platform: "linux", root } }), /udisksctl mount -b/);
});

testIf(existsSync("/dev/full"), test)("a failed copy is a failure", async () => {
  const drive = scratchFolder({ "INFO_UF2.TXT": INFO_UF2 });
  symlinkSync("/dev/full", join(drive, "firmware.uf2"));
  await rejects(run(UF2, "pico", { drive }), /copying to .* failed \(ENOSPC/);
});

test("a drive is awaited after the firmware agrees to reboot, and a refusal is passed on", async () => {
  const system = mac({});
  const drive = join(system.root, "Volumes/RPI-RP2");
  async function requestBootsel() {
    setTimeout(() => {
      mkdirSync(drive, { recursive: true });
      writeFileSync(join(drive, "INFO_UF2.TXT"), INFO_UF2);
    }, 50);
  }
  assert.match(await run(UF2, "pico", { system, requestBootsel, leaves: drive }), /^The board is/);
  const refuse = async () => (await requestBootsel(), "no RPC");
  assert.match(
    await run(UF2, "pico", { system, requestBootsel: refuse, waitMs: 60_000, leaves: drive }),
    /no RPC\nWaiting for the drive[^]*Flashed/,
  );
});

const commandsOf = ({ args }) => args.filter((arg) => arg !== "-c");

test("OpenOCD gets the board's probe, target and address, and never the image's name", async () => {
  const call = standIn("openocd", { output: "** Verified OK **" });
  assert.match(await run(UF2, "pico", { probe: true }), /Verified OK[^]*Flashed and verified/);
  assert.is(call().image, picoImage().toString("hex"));
  assert.equal(commandsOf(call()), [
    "source [find interface/cmsis-dap.cfg]",
    "source [find target/rp2040.cfg]",
    "adapter speed 5000",
    "program firmware.bin 0x10000000 verify reset exit",
  ]);
  await run(BIN, "stm32f4-discovery");
  assert.is(call().image, stm32Image().toString("hex"));
  assert.equal(commandsOf(call()), [
    "source [find interface/stlink.cfg]",
    "source [find target/stm32f4x.cfg]",
    "adapter speed 2000",
    "program firmware.bin 0x08000000 verify reset exit",
  ]);
  await rejects(run(UF2, "pico", { probe: "x];exit" }), /--probe takes a name/);
});

test("a J-Link is told to use SWD before the target is described", async () => {
  const call = standIn("openocd");
  await run(BIN, "nucleo-f411re", { probe: "jlink" });
  assert.equal(commandsOf(call()).slice(0, 3), [
    "source [find interface/jlink.cfg]",
    "transport select swd",
    "source [find target/stm32f4x.cfg]",
  ]);
});

test("wiring is blamed only if the chip did not answer", async () => {
  const greeting = "Info : SWD DPIDR 0x0bc12477, DLPIDR 0x00000001\n";
  const retry = "Debug: Failed to select multidrop rp2040.dap0, retrying...\n";
  for (const [output, cause] of [
    [`${greeting}Error: Unknown flash device (ID 0x00ffffff)`, /see its output above/],
    [`${retry}${greeting}** Programming Failed **`, /see its output above/],
    ["Error: Error connecting DP: cannot read IDR", /does not answer/],
    ["Error: Failed to connect multidrop rp2040.dap0\r\n", /does not answer/],
    ["Error: No J-Link device found", /no probe found/],
  ]) {
    standIn("openocd", { output, status: 1 });
    await rejects(run(UF2, "pico", { probe: true }), cause);
  }
});

const tcl = (script) => spawnSync("tclsh", { input: script, encoding: "utf8", env: { PATH } });

testIf(!tcl("").error, test)("a probe file's name stays text in Tcl", async () => {
  const call = standIn("openocd");
  const probe = file('} [puts no] $x;"a\\b\n{.cfg', "puts sourced");
  await run(UF2, "pico", { probe });
  assert.is(tcl(commandsOf(call())[0] + "\n").stdout, "sourced\n");
});

test("dfu-util is used on request, and for a board without a debugger", async () => {
  for (const [name, options] of [
    ["stm32f4-discovery", { dfu: true }],
    ["netduino-plus2", {}],
  ]) {
    const call = standIn("dfu-util");
    await run(BIN, name, options);
    assert.is(call().args.join(" "), "-d 0483:df11 -a 0 -s 0x08000000:leave -D firmware.bin");
  }
  const output = "File downloaded successfully\ndfu-util: Error during download get_status";
  standIn("dfu-util", { output, status: 74 });
  assert.match(await run(BIN, "netduino-plus2"), "Flashed");
  await rejects(run(UF2, "pico", { dfu: true }), /no DFU bootloader/);
});

test("a program that is missing or fails is explained", async () => {
  await rejects(run(BIN, "nucleo-f411re"), /apt install openocd/);
  standIn("openocd", { output: "Error: open failed", status: 1 });
  await rejects(run(BIN, "nucleo-f411re"), /OpenOCD failed: no probe found/);
  standIn("dfu-util", { output: "No DFU capable USB device available", status: 74 });
  await rejects(run(BIN, "netduino-plus2"), /hold BOOT0 high/);
  standIn("dfu-util", { output: "Error during download get_status", status: 74 });
  await rejects(run(BIN, "netduino-plus2"), /dfu-util failed/);
});

test("on a terminal the bar is redrawn in place", () => {
  let said = "";
  const progress = progressOn({ isTTY: true, write: (text) => (said += text) });
  progress.advance(1024, 2048);
  progress.step("Done");
  assert.is(said, `\r[${"#".repeat(15)}${" ".repeat(15)}] 50% of 2 KB\nDone\n`);
});

test.run();
