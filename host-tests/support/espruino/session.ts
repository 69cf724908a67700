import { readFileSync } from "node:fs";
import { ESPRUINO_BOARDS } from "../../../src/compiler/espruino/boards.ts";
import { RPC_ADDRESS } from "../../../src/core/hdlc.ts";
import { tokenHash } from "../../../src/core/token-hash.ts";
import { loadDebugInfo } from "../../../src/formats/debug-info-file.ts";
import { LogStream } from "../../../src/host/monitor/log-stream.ts";
import { decodePacket, packetFrame } from "../../../src/host/rpc/packets.ts";
import { Detokenizer } from "../../../src/host/tokens/detokenizer.ts";
import { loadDatabases } from "../../../src/formats/tokens/files.ts";
import { testIf } from "../shared.ts";
import { EspruinoBoard } from "./board.ts";
import { ESPRUINO, startInEspruino, startInNode } from "./engines.ts";
import { meter } from "./metering.ts";

const REPLY_MS = 700;
const MOST_TRIES = 6;
/** Keeps the tries out of step with the firmware's timers. */
const STAGGER_MS = 13;

/** Firmware on a modelled board, and what a monitor makes of its output. */
function startSession(firmware, start) {
  const board = new EspruinoBoard(firmware.board.name);
  const bootMs = board.timeMs;
  const { script, moved } = meter(readFileSync(firmware.imagePath, "utf8"));
  const debugInfo = loadDebugInfo(firmware.debugInfoPath);
  for (const line of debugInfo.bytecode) line[0] = moved(line[0]);
  const engine = start(script, board, ESPRUINO_BOARDS[firmware.board.name].variables);
  const records = [];
  const packets = [];
  const stream = new LogStream({
    detokenizer: new Detokenizer(loadDatabases([firmware.tokensPath])),
    debugInfo,
    onRecord: (record) => records.push(record),
    onFrame: (address, bytes) =>
      address === RPC_ADDRESS && packets.push(decodePacket(bytes.slice())),
  });

  /** @param ms since the firmware started. */
  async function runUntil(ms: number) {
    const seen = board.output.length;
    await engine.runUntil(bootMs + ms);
    stream.push(Uint8Array.from(board.output.slice(seen)));
  }

  async function call(service: string, method: string, payload: Uint8Array, waitMs = REPLY_MS) {
    const ids = { serviceId: tokenHash(service), methodId: tokenHash(method) };
    packets.length = 0;
    // A request that meets a busy script overflows an RP2040's FIFO, and has to be repeated.
    for (let tries = board.isPico ? MOST_TRIES : 1; tries > 0 && packets.length === 0; tries--) {
      board.write(packetFrame({ type: 0, channelId: 1, callId: 1, ...ids, payload }));
      await runUntil(board.timeMs - bootMs + waitMs + (tries - 1) * STAGGER_MS);
    }
    return packets.splice(0);
  }
  const logs = () => records.filter((record) => !record.event);
  return { board, records, logs, runUntil, call, close: engine.close };
}

const inSession = (start, build, body) => async () => {
  const session = startSession(await build(), start);
  try {
    await body(session);
  } finally {
    session.close();
  }
};

/** Adds a test that is reported as skipped unless ESPRUINO names a real Espruino. */
export function testOnEspruino(test, name: string, build, body) {
  testIf(ESPRUINO, test)(`${name}, on Espruino`, inSession(startInEspruino, build, body));
}

export function testOnEngines(test, name: string, build, body) {
  test(`${name}, in Node`, inSession(startInNode, build, body));
  testOnEspruino(test, name, build, body);
}

export function once<Value>(make: () => Value) {
  let made: Value;
  return () => (made ??= make());
}
