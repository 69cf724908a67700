// Uploads through a pseudo-terminal, to a stand-in for Espruino's console and to a real one.
import assert from "node:assert/strict";
import { execFile, spawn } from "node:child_process";
import { readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { runInNewContext } from "node:vm";
import { test } from "uvu";
import { BOARDS } from "../../../src/formats/boards.ts";
import { crc32 } from "../../../src/core/crc32.ts";
import { flash } from "../../../src/host/flash/flash.ts";
import { exposeAsPty } from "../../../src/host/serial/pty.ts";
import { PURSLANE } from "../../support/cli.ts";
import { ESPRUINO, IDLE_HARDWARE, runScript } from "../../support/espruino/engines.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { fakeDevice, until } from "../../support/serial.ts";
import { testIf } from "../../support/shared.ts";

const NUCLEO = BOARDS.find(({ name }) => name === "nucleo-f411re");
const FIRMWARE = `print("${"firmware ".repeat(200)}");\n`;
const QUIET = { step() {}, advance() {}, relay() {} };
const PACKET = { eval: 1, file: 3, data: 4 };

/** Enough of Espruino's packet protocol, and of Storage, to go wrong in chosen ways. */
function fakeEspruino({ id = "NUCLEOF411RE", free = 100_000, damages = false, refuses = false }) {
  const device = fakeDevice();
  const state = { stored: "old firmware" as string | undefined, typed: "" };
  const storage = {
    read: () => state.stored,
    erase: () => (state.stored = undefined),
    compact() {},
    getFree: () => free,
  };
  const globals = {
    require: () => storage,
    process: { env: { BOARD: id } },
    E: { CRC32: (text) => crc32(Buffer.from(text, "latin1")) },
  };
  const send = (text) => device.send(Buffer.from(text, "latin1"));

  function answer(type: number, body: string) {
    send(refuses && type === PACKET.data ? "\x15" : "\x06");
    if (type === PACKET.file) state.stored = "";
    if (type === PACKET.data) state.stored += damages ? body.toUpperCase() : body;
    if (type !== PACKET.eval) return;
    const result = JSON.stringify(runInNewContext(body, globals));
    send(`\x10\x01\0${String.fromCharCode(result.length)}${result}`);
  }

  async function write(bytes: Uint8Array) {
    state.typed += Buffer.from(bytes).toString("latin1");
    const start = state.typed.indexOf("\x10\x01") + 4;
    const header = (state.typed.charCodeAt(start - 2) << 8) | state.typed.charCodeAt(start - 1);
    const end = start + (header & 0x1fff);
    if (start < 4 || state.typed.length < end) return;
    answer(header >> 13, state.typed.slice(start, end));
    state.typed = state.typed.slice(end);
  }
  return { state, link: { onData: device.onData, write, async close() {} } };
}

async function flashTo(link, options = {}) {
  const imagePath = join(scratchFolder({ "firmware.js": FIRMWARE }), "firmware.js");
  const pty = await exposeAsPty(link);
  try {
    await flash(imagePath, NUCLEO, { port: pty.path, ...options }, QUIET);
  } finally {
    await pty.close();
  }
}

test("the firmware is saved whole and then started", async () => {
  const { state, link } = fakeEspruino({});
  await flashTo(link);
  assert.equal(state.stored, FIRMWARE);
  assert.equal(state.typed, "\x10load()\n");
});

test("the wrong board, or a full one, keeps its old firmware", async () => {
  for (const [fault, message] of [
    [{ id: "PICO_R1_3" }, /the board is PICO_R1_3, and the firmware is for NUCLEOF411RE/],
    [{ free: 100 }, /room for 112 bytes/],
  ]) {
    const { state, link } = fakeEspruino(fault);
    await assert.rejects(flashTo(link), message);
    assert.equal(state.stored, "old firmware");
  }
});

test("a refused packet or damaged bytes are a failure, and nothing is started", async () => {
  for (const [fault, message] of [
    [{ refuses: true }, /upload to .* failed: NAK/],
    [{ damages: true }, /differs from the firmware/],
  ]) {
    const { state, link } = fakeEspruino(fault);
    await assert.rejects(flashTo(link), message);
    assert.ok(!state.stored && !state.typed.includes("load"));
  }
});

test("silence, a missing port and another method's flag each name their cause", async () => {
  const silent = { onData: fakeDevice().onData, async write() {}, async close() {} };
  await assert.rejects(flashTo(silent), /no Espruino .* answers; .* hold the user button/);
  await assert.rejects(flashTo(silent, { port: join(scratchFolder(), "absent") }), /absent/);
  await assert.rejects(flashTo(silent, { dfu: true }), /over its console/);
});

test("with --monitor the upload has a port of its own, by whatever name", async () => {
  const { state, link } = fakeEspruino({ id: "PICO_R1_3" });
  const board = BOARDS.find(({ name }) => name === "espruino-pico");
  const folder = scratchFolder({ "firmware.js": FIRMWARE, adapter: "" });
  const pty = await exposeAsPty(link);
  symlinkSync(pty.path, join(folder, "by-id"));
  const upload = (port: string) =>
    flash(join(folder, "firmware.js"), board, { monitor: true, port, uploadPort: pty.path }, QUIET);
  try {
    await assert.rejects(upload(join(folder, "by-id")), /are the same port/);
    assert.equal(state.stored, "old firmware");
    await upload(join(folder, "adapter"));
    assert.equal(state.stored, FIRMWARE);
  } finally {
    await pty.close();
  }
});

testIf(ESPRUINO, test)("`purslane flash` saves firmware on Espruino, which starts it", async () => {
  // .boot0 runs even after a reset: it makes the Linux build pass for a Nucleo.
  const disguise = `${IDLE_HARDWARE}globalThis.process={env:{BOARD:"NUCLEOF411RE"},on:()=>{}};`;
  const folder = scratchFolder({
    "main.ts": 'declare function print(text: string): void;\nprint("running: " + 6 * 7);',
    "prepare.js": `require("Storage").write(".boot0", ${JSON.stringify(disguise)});
      require("Storage").write(".bootrst", "// An older program, which would run instead.");`,
  });
  runScript(folder, "prepare.js");
  const espruino = spawn(ESPRUINO, { cwd: folder, stdio: ["pipe", "pipe", "ignore"] });
  let printed = "";
  espruino.stdout.on("data", (bytes) => (printed += bytes));
  const pty = await exposeAsPty({
    write: async (bytes) => void espruino.stdin.write(bytes),
    onData: (listener) => (espruino.stdout.on("data", listener), () => {}),
    async close() {},
  });
  try {
    const flags = ["--engine", "espruino", "--board", NUCLEO.name, "--port", pty.path];
    const command = [...PURSLANE, "flash", "main.ts", ...flags];
    const { stderr } = await promisify(execFile)(process.execPath, command, { cwd: folder });
    assert.match(stderr, /Saved, verified and started/);
    await until(() => printed.includes("running: 42"));
  } finally {
    espruino.kill("SIGKILL");
    await pty.close();
  }
  writeFileSync(join(folder, "read.js"), 'print(require("Storage").read(".bootcde"));');
  const firmware = readFileSync(join(folder, "build/firmware.js"), "latin1").trim();
  assert.ok(runScript(folder, "read.js").includes(firmware));
});

test.run();
