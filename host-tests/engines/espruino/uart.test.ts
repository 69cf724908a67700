// A UART that the program reads itself, at the pace of the real interpreter.
import assert from "node:assert/strict";
import fc from "fast-check";
import { test } from "uvu";
import { ByteRing } from "../../../src/core/byte-ring.ts";
import { RPC_ADDRESS, uiFrame } from "../../../src/core/hdlc.ts";
import { FrameReceiver } from "../../../src/core/rpc/frame-receiver.ts";
import { CSR } from "../../../src/drivers/stm32f4/registers/rcc.ts";
import { espruinoLikeContext } from "../../support/espruino/engines.ts";
import { once, testOnEngines } from "../../support/espruino/session.ts";
import { buildFirmware } from "../../support/firmware.ts";

const SOURCE = `import { board } from "purslane/board";
import { log } from "purslane/log";
import { busyWaitUs } from "purslane/time";
const { uart } = board;
function report(bytes: Uint8Array, size: number): void {
  const { overruns, framingErrors, lostBytes } = uart.counters();
  const digest = bytes.subarray(0, size).reduce((sum, byte) => (sum * 31 + byte) % 65521, 0);
  log.info("%d %d, lost %d %d %d", size, digest, overruns, framingErrors, lostBytes);
}
async function read(count: number): Promise<void> {
  const bytes = new Uint8Array(count);
  report(bytes, (await uart.readExactly(bytes, 1500)).size);
}
const scenes: Record<string, () => unknown> = {
  a: () => read(200),
  b: () => (busyWaitUs(300_000), read(200)),
  o: () => setTimeout(() => void read(256), 600),
  s() {
    void uart.setBaudRate(9600);
    const bytes = new Uint8Array(40);
    report(bytes, uart.tryReadFor(bytes, 1500).size);
  },
  p() {
    void uart.setBaudRate(1200);
    const bytes = new Uint8Array(5);
    while (uart.conservativeReadAvailable() < 5);
    report(bytes, uart.tryReadFor(bytes, 0).size);
  },
};
const command = new Uint8Array(1);
void (await uart.readExactly(command));
setTimeout(scenes[String.fromCharCode(command[0])], 0);
`;

const SEND_MS = 700;
const burst = (count: number) => Uint8Array.from({ length: count }, (_, i) => i * 7);
const digest = (bytes) =>
  `${bytes.length} ${bytes.reduce((sum, byte) => (sum * 31 + byte) % 65521, 0)}`;

function scenesOn(board: string, baudRate: number) {
  const firmware = once(() =>
    buildFirmware(SOURCE, { engine: "espruino", board, settings: { baudRate } }),
  );
  return (command: string, name: string, send, check) =>
    testOnEngines(test, `${board}: ${name}`, firmware, async (session) => {
      const { chip } = session.board.wiring;
      chip.scheduler.after(SEND_MS * 1e6, () => send(session.board));
      await session.runUntil(500);
      session.board.write(Buffer.from(command));
      await session.runUntil(2600);
      check(
        session.logs().map(({ message }) => message),
        session.board,
      );
    });
}

const [onNucleo, onPico] = [scenesOn("nucleo-f411re", 115200), scenesOn("pico", 115200)];
const sends = (count: number) => (board) => board.write(burst(count));
const logs =
  (...expected) =>
  (messages) =>
    assert.deepEqual(messages, expected);
const whole = (count: number) => logs(`${digest(burst(count))}, lost 0 0 0`);

for (const scene of [onNucleo, onPico]) {
  scene("a", "200 bytes at 115200 baud arrive whole", sends(200), whole(200));
  scene("s", "a blocking read keeps up with 9600 baud", sends(40), whole(40));
  scene("p", "a loop that waits for bytes sees them", sends(5), whole(5));
  scene(
    "a",
    "a damaged byte is counted and left out",
    (board) => {
      board.write(Uint8Array.of(1), "framing");
      board.wiring.chip.scheduler.after(50e6, () => board.write(burst(200)));
    },
    logs(`${digest(burst(200))}, lost 0 1 0`),
  );
}

onNucleo("b", "bytes that come while the script is busy are kept", sends(200), whole(200));

onPico("b", "an overrun of the FIFO while the script is busy is counted", sends(200), (messages) =>
  assert.deepEqual(messages, [`${digest(burst(32))}, lost 1 0 0`]),
);

onNucleo("o", "bytes for which the queue has no room are counted", sends(1100), (messages) =>
  assert.deepEqual(messages, [`${digest(burst(256))}, lost 0 0 76`]),
);

onNucleo("b", "an overflow of the engine's own queue is reported", sends(1500), (messages) =>
  assert.ok(messages.includes("Espruino's input queue lost edges or bytes"), String(messages)),
);

testOnEngines(
  test,
  "a watchdog reset is told of once, not after every later reset too",
  once(() =>
    buildFirmware(
      `import { board } from "purslane/board"; import { log } from "purslane/log";
      log.info("%d", board.watchdog.causedLastReset());`,
      { engine: "espruino", board: "stm32f4-discovery" },
    ),
  ),
  async ({ board, runUntil, logs }) => {
    const { rcc } = board.wiring.chip;
    rcc.flag(CSR, CSR.WDGRSTF, true);
    await runUntil(500);
    assert.equal(logs()[0].message, "1");
    assert.equal(rcc.read(CSR.offset) & CSR.WDGRSTF, 0);
  },
);

test("the engine's ring and frame receiver agree with the portable ones", async () => {
  Object.assign(globalThis, { E: espruinoLikeContext({}).E });
  const ours = {
    ...(await import("../../../src/engines/espruino/byte-ring.ts")),
    ...(await import("../../../src/engines/espruino/frame-receiver.ts")),
  };
  function receive(Ring, Receiver, stream: Uint8Array, step: number) {
    const [ring, detour, buffer] = [new Ring(64), new Ring(32), new Uint8Array(40)];
    const receiver = new Receiver(buffer);
    const found = [];
    for (let at = 0; at < stream.length;) {
      at += detour.write(stream, at, Math.min(at + step, stream.length));
      const piece = new Uint8Array(50);
      ring.write(piece, 3, 3 + detour.read(piece, 3, 50));
      while (receiver.next(ring)) {
        found.push([
          ...buffer.subarray(receiver.decoder.payloadStart, receiver.decoder.payloadEnd),
        ]);
      }
    }
    const { damagedFrames, oversizedFrames, misaddressedFrames } = receiver;
    return { found, bad: damagedFrames + oversizedFrames, misaddressedFrames };
  }
  const bytes = fc.array(fc.oneof(fc.constantFrom(0x7d, 0x7e, 0x5d, 0x5e), fc.nat(255)), {
    maxLength: 50,
    size: "max",
  });
  const frame = fc
    .tuple(fc.constantFrom(RPC_ADDRESS, RPC_ADDRESS, 1, 300), bytes)
    .map(([address, payload]) => [...uiFrame(address, Uint8Array.from(payload))]);
  const agree = (pieces: number[][], step: number) => {
    const stream = Uint8Array.from([0x7e, ...pieces.flat()]);
    assert.deepEqual(
      receive(ours.ByteRing, ours.FrameReceiver, stream, step),
      receive(ByteRing, FrameReceiver, stream, step),
    );
  };
  const pieces = fc.array(fc.oneof(frame, frame, bytes));
  fc.assert(fc.property(pieces, fc.integer({ min: 1, max: 40 }), agree), { seed: 3, numRuns: 500 });
});

test.run();
