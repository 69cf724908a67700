// Crash reports, log arguments, timers, watches and polled interrupts, on one firmware.
import assert from "node:assert/strict";
import fc from "fast-check";
import { test } from "uvu";
import { crcStep } from "../../../src/core/crc32.ts";
import { uiFrame } from "../../../src/core/hdlc.ts";
import { decodeUtf8 } from "../../../src/core/rpc/text.ts";
import { espruinoLikeContext } from "../../support/espruino/engines.ts";
import { once, testOnEngines, testOnEspruino } from "../../support/espruino/session.ts";
import { buildFirmware } from "../../support/firmware.ts";

const SOURCE = `import { board } from "purslane/board";
import { InterruptTrigger } from "purslane/digital-io";
import { log } from "purslane/log";
import { busyWaitUs } from "purslane/time";
import { setInterruptHandler } from "purslane/native";
function explode(): void {
  throw new TypeError("bang");
}
const scenes: Record<string, () => void> = {
  c: () => explode(),
  r: () => void Promise.reject(new Error("late")),
  a() {
    const n = [-1, 2 ** 40 + 5, 0.1];
    log.info("%d %u %lld %lld %.3f %s %s", n[0], n[0], n[1], -n[1], n[2], "21 °C 🔥~}", "");
    log.info("%s", "é".repeat(n.length * 30));
  },
  t() {
    setTimeout(() => log.info("later"), 20);
    setTimeout(() => log.info("sooner"), 10);
    const interval = setInterval(() => log.info("tick"), 30);
    setTimeout(() => clearInterval(interval), 115);
    busyWaitUs(100_000);
  },
  b() {
    void board.button.enable();
    void board.button.setInterruptHandler(InterruptTrigger.BothEdges, (state) => log.info("edge %d", state));
    void board.button.enableInterruptHandler();
    busyWaitUs(200_000);
  },
  m() {
    for (const hoard: number[][] = []; ; ) hoard.push([1, 2, 3]);
  },
  i: () => setInterruptHandler(3, ignore),
  f() {
    for (let i = 0; i < 200; i++) log.info("%s", "x".repeat(100 + (i & 1)));
  },
};
/** @native */
function ignore(): void {}
const command = new Uint8Array(1);
void (await board.uart.readExactly(command));
setTimeout(scenes[String.fromCharCode(command[0])], 0);
`;
const firmware = once(() =>
  buildFirmware(SOURCE, { engine: "espruino", settings: { baudRate: 9600 } }),
);

const BOOT_MS = 300;

function scene(command: string, name: string, check, before?) {
  testOnEngines(test, name, firmware, async (session) => {
    await session.runUntil(BOOT_MS);
    before?.(session.board);
    session.board.write(Buffer.from(command));
    await session.runUntil(BOOT_MS + 600);
    const messages = () => session.logs().map(({ message }) => message);
    await check({ ...session, messages });
  });
}

scene("c", "an uncaught error is reported with its line, and the chip resets", async (session) => {
  const [{ level, message, file, line }, ...others] = session.logs();
  assert.deepEqual([level, file, line, others], ["FATAL", "main.ts", 7, []]);
  assert.match(message, /^Uncaught TypeError: bang\nat main.ts:7\nat main.ts:10/);
  assert.equal(session.board.wasReset, false);
  await session.runUntil(4000);
  assert.equal(session.board.wasReset, true);
});

scene("i", "the engine's own interrupts cannot be taken", ({ messages }) => {
  assert.match(messages()[0], /^Uncaught Error: interrupt 3 is Espruino's/);
});

testOnEspruino(test, "running out of memory is reported", firmware, async (session) => {
  await session.runUntil(50);
  session.board.write(Buffer.from("m"));
  await session.runUntil(600);
  assert.deepEqual(
    session.logs().map(({ level, message }) => [level, message]),
    [["FATAL", "Out of memory"]],
  );
});

scene("a", "arguments of every kind reach the monitor", ({ messages }) => {
  assert.deepEqual(messages(), [
    "-1 4294967295 1099511627781 -1099511627781 0.100 21 °C 🔥~} ",
    `${"é".repeat(63)}[...]`,
  ]);
});

scene("t", "overdue timers run in order, and missed periods are not made up", ({ messages }) => {
  assert.deepEqual(messages(), ["sooner", "later", "tick"]);
});

scene(
  "b",
  "a press and release while the script is busy are not taken for a bounce",
  ({ messages }) => assert.deepEqual(messages(), ["edge 1", "edge 0"]),
  ({ wiring: { chip, setButton } }) => {
    chip.scheduler.after(100e6, () => setButton(true));
    chip.scheduler.after(160e6, () => setButton(false));
  },
);

scene("f", "logs that overflow the queue are counted", async ({ runUntil, messages, records }) => {
  await runUntil(8000);
  const lost = records.filter(({ event }) => event === "dropped").map(({ count }) => count);
  assert.ok(lost.length > 0);
  assert.equal(messages().length + lost.reduce((a, b) => a + b), 200);
});

testOnEngines(
  test,
  "an unhandled rejection is reported",
  firmware,
  async ({ board, runUntil, logs }) => {
    await runUntil(50);
    board.write(Buffer.from("r"));
    await runUntil(600);
    assert.match(logs()[0].message, /^Unhandled rejection: Error: late/);
  },
);

test("the engine's frames, CRC and UTF-8 check agree with the portable ones", async () => {
  Object.assign(globalThis, { E: espruinoLikeContext({}).E });
  const ours = {
    ...(await import("../../../src/engines/espruino/crc32.ts")),
    ...(await import("../../../src/engines/espruino/hdlc-encoder.ts")),
    ...(await import("../../../src/engines/espruino/rpc-text.ts")),
  };
  const awkward = fc.constantFrom(
    0x7d,
    0x7e,
    0x80,
    0x8f,
    0x90,
    0x9f,
    0xa0,
    0xc2,
    0xe0,
    0xed,
    0xf0,
    0xf4,
  );
  const bytes = fc.array(fc.oneof(awkward, fc.nat(255)), { maxLength: 4 });
  const agree = (address: number, crc: number, list: number[]) => {
    const payload = Uint8Array.from(list);
    assert.deepEqual(ours.uiFrame(address, payload), uiFrame(address, payload));
    assert.equal(ours.crcStep(crc, list[0] ?? 0), crcStep(crc, list[0] ?? 0));
    const text = decodeUtf8(payload, 0, list.length);
    const expected = text && Buffer.from(text).toString("latin1");
    assert.equal(ours.decodeUtf8(payload, 0, list.length), expected);
  };
  const address = fc.oneof(fc.nat(300), fc.maxSafeNat());
  fc.assert(fc.property(address, fc.integer(), bytes, agree), { seed: 7, numRuns: 5000 });
});

test.run();
