// The sample's firmware.js on the register models of every board. A real Espruino gives it only
// as many variables as the board has.
import assert from "node:assert/strict";
import { DeviceClient } from "purslane/rpc-client";
import { test } from "uvu";
import { build } from "../../../src/compiler/build.ts";
import { ESPRUINO_BOARDS } from "../../../src/compiler/espruino/boards.ts";
import { PacketType } from "../../../src/core/rpc/packet.ts";
import { tokenHash } from "../../../src/core/token-hash.ts";
import { Tmp102Part } from "../../../src/emulator/parts/tmp102.ts";
import { bootPico } from "../../../src/emulator/rp2040/pico-machine.ts";
import { sourcePath } from "../../../src/base/package-root.ts";
import { decodeMessage } from "../../../src/host/rpc/messages.ts";
import { methodsOf } from "../../../src/host/rpc/methods.ts";
import { once, testOnEngines, testOnEspruino } from "../../support/espruino/session.ts";
import { scratchFolder } from "../../support/scratch.ts";

const CELSIUS = 23.25;
const [PRESS_MS, RELEASE_MS, END_MS] = [1250, 1350, 1850];
/** About what Espruino takes to reach the sample's first line. */
const START_MS = 200;
/** 400 flag bytes, each of which is escaped. */
const LONG_ECHO = Uint8Array.of(0x0a, 0x90, 0x03, ...Buffer.alloc(400, "~"));

/** CLOCKS, XOSC, the PLLs and TIMER; then RCC's CR to CFGR, FLASH, PWR and TIM5; and SysTick. */
const CLOCK_REGISTERS = {
  rp2040: [
    [0x40008000, 0x4000c000],
    [0x40024000, 0x40030000],
    [0x40054000, 0x40058000],
  ],
  stm32f4: [
    [0x40023800, 0x4002380c],
    [0x40023c00, 0x40024000],
    [0x40007000, 0x40007400],
    [0x40000c00, 0x40001000],
  ],
};
const SYSTICK = [0xe000e010, 0xe000e020];

const buildSample = (board: string, engine: string) =>
  build({
    entry: sourcePath("app/main.ts"),
    outDir: scratchFolder(),
    board,
    engine,
    settings: { timestamps: false },
  });

/** The first two frames hold the build's id and the board's name. */
const sharedFrames = (bytes) =>
  Buffer.from(bytes).toString("latin1").split("~").filter(Boolean).slice(2);

const framesFromXs = once(async () => {
  const pico = await bootPico((await buildSample("pico", "xs")).imagePath, {});
  const bytes = [];
  pico.onOutput((chunk) => bytes.push(...chunk));
  pico.attach(new Tmp102Part(0x48, CELSIUS));
  await pico.runFor(PRESS_MS);
  pico.drivePin(15, false);
  await pico.runFor(RELEASE_MS - PRESS_MS);
  pico.drivePin(15, undefined);
  await pico.runFor(END_MS - RELEASE_MS);
  await pico.close();
  return sharedFrames(bytes);
});

async function checkLogs({ board, runUntil, logs, records }, name: string) {
  const { led, thermometer, setButton } = board.wiring;
  let blinks = 0;
  led.onChange((isLit) => (blinks += Number(isLit)));
  thermometer.celsius = CELSIUS;
  await runUntil(START_MS + PRESS_MS);
  assert.equal(blinks, 2);
  setButton(true);
  await runUntil(START_MS + RELEASE_MS);
  setButton(false);
  await runUntil(START_MS + END_MS);
  assert.ok(blinks >= 4, `${blinks} blinks`);

  assert.deepEqual(
    logs().map(({ message }) => message),
    [
      `The Purslane sample is running on ${name}`,
      "The LED is on",
      "The LED is off",
      "The temperature is 23.25 C",
      "The LED is on",
      "The temperature is 23.25 C",
      "Button press 1: now blinking every 200 ms",
      "The temperature is 23.25 C",
    ],
  );
  assert.ok(logs().every(({ line }) => line > 0));
  assert.deepEqual(
    records.flatMap(({ event }) => event ?? []),
    ["boot"],
  );
  assert.deepEqual(sharedFrames(board.output), await framesFromXs());
}

async function checkRpc({ call }) {
  for (const text of ["hello", "größe 温度 🔥 }~\0", "x".repeat(120)]) {
    const request = Uint8Array.of(0x0a, Buffer.byteLength(text), ...Buffer.from(text));
    const replies = await call("pw.rpc.EchoService", "Echo", request);
    assert.deepEqual(
      replies.map(({ status, payload }) => [status, [...payload]]),
      [[0, [...request]]],
    );
  }
  const surrogate = Uint8Array.of(0x0a, 3, 0xed, 0xa0, 0x80);
  assert.equal((await call("pw.rpc.EchoService", "Echo", surrogate))[0].status, 15);
}

const ofType = (packets, type: PacketType) => packets.filter((packet) => packet.type === type);

async function deviceStatus({ call }) {
  const packets = await call("purslane.Device", "GetStatus", Uint8Array.of(0x08, 1));
  const [{ payload }] = ofType(packets, PacketType.Response);
  return decodeMessage(methodsOf(DeviceClient)[0].response, payload);
}

/** Opens two streams, and leaves them open. */
async function checkStreams({ call }) {
  const packets = [
    ...(await call("pw.log.Logs", "Listen", new Uint8Array())),
    ...(await call("sample.Sensor", "Watch", Uint8Array.of(0x08, 100))),
    ...(await call("pw.rpc.EchoService", "Echo", LONG_ECHO, 3000)),
  ];
  const payloads = (method: string) =>
    packets
      .filter(({ methodId }) => methodId === tokenHash(method))
      .map(({ payload }) => [...payload]);
  const reading = [0x0d, ...new Uint8Array(Float32Array.of(CELSIUS).buffer)];
  assert.ok(payloads("Listen").length > 0);
  assert.deepEqual(payloads("Watch").slice(0, 2), [reading, reading]);
  assert.deepEqual(payloads("Echo"), [[...LONG_ECHO]]);
}

async function checkVariables(session, { report, board }) {
  const inUse = async () =>
    ESPRUINO_BOARDS[board.name].variables -
    (await deviceStatus(session)).memoryFree / session.board.variableBytes;
  session.board.wiring.thermometer.celsius = CELSIUS;
  await session.runUntil(1000);
  const estimate = Number(/about ([\d,]+)/.exec(report)[1].replace(",", ""));
  const atRest = await inUse();
  // A 64-bit build packs more into each variable than a board does.
  const least = session.board.variableBytes === 13 ? 0.95 : 0.75;
  assert.ok(least * estimate < atRest && atRest < 1.05 * estimate, `${atRest} for ${estimate}`);
  await checkStreams(session);
  const streaming = await inUse();
  assert.ok(streaming <= 4400, `${streaming} variables`);
}

for (const name of Object.keys(ESPRUINO_BOARDS)) {
  const firmware = once(() => buildSample(name, "espruino"));
  if (name === "espruino-pico") {
    testOnEspruino(
      test,
      "the sample takes the variables that the build says",
      firmware,
      async (session) => checkVariables(session, await firmware()),
    );
  }
  test(`the sample builds for ${name}`, async () => {
    const { report } = await firmware();
    assert.match(report, /^RAM +about [\d,]+ of/m);
    // The smallest heap holds the sample, but not open streams and a long request as well.
    if (name === "espruino-pico") assert.match(report, /about 4,[0-5]00 of/);
    else assert.doesNotMatch(report, /warning/);
  });

  const title = `the sample on ${name} sends the frames that XS does and serves RPC`;
  testOnEngines(test, title, firmware, async (session) => {
    await checkLogs(session, name);
    await checkRpc(session);
    // With streams open the script is seldom idle, and an RP2040 hears little more.
    if (name !== "pico") {
      await checkStreams(session);
      const { losses, memoryInUse, openCalls } = await deviceStatus(session);
      assert.equal(openCalls, 3);
      assert.deepEqual([losses.logs, losses.uartBytes, losses.damagedFrames], [0, 0, 0]);
      assert.ok(memoryInUse > 0);
    }

    const { board } = session;
    assert.deepEqual(board.console, { device: "USB", isForced: true });
    assert.equal(board.wiring.terminal.errors, 0);
    const ranges = [...CLOCK_REGISTERS[(await firmware()).board.chip], SYSTICK];
    const isClock = (address) => ranges.some(([from, to]) => from <= address && address < to);
    assert.deepEqual([...board.written].filter(isClock), []);
  });
}

test.run();
