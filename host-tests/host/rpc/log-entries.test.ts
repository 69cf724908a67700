import assert from "node:assert/strict";
import { test } from "uvu";
import { LISTEN_METHOD_ID, LOGS_SERVICE_ID, PacketType } from "../../../src/core/rpc/packet.ts";
import { Status } from "../../../src/core/status.ts";
import { LogStream } from "../../../src/host/monitor/log-stream.ts";
import { levelOfNumber } from "../../../src/formats/records.ts";
import { LogRequest } from "../../../src/host/rpc/log-request.ts";
import { decodeLogEntries, encodeLogEntries, Logs } from "../../../src/host/rpc/logs.pb.ts";
import { packetFrame } from "../../../src/host/rpc/packets.ts";
import { Detokenizer } from "../../../src/host/tokens/detokenizer.ts";
import { fromHex, toHex } from "../../support/bytes.ts";
import { decodeWith, encodeWith } from "../../support/proto.ts";
import { loopback } from "../../support/rpc.ts";
import { until } from "../../support/serial.ts";
import { readVectors, testWithShared } from "../../support/shared.ts";

const LISTEN = { channelId: 1, serviceId: Logs.id, methodId: Logs.methods[0].id, callId: 1 };
const text = (value) => new TextEncoder().encode(value);

function monitor(database = '00000001,          ,"","■msg♦hello■module♦app■zone♦a"\n') {
  const records = [];
  const onRecord = (record) => records.push(record);
  const stream = new LogStream({ detokenizer: new Detokenizer(database), onRecord });
  const read = (payload) => {
    stream.push(packetFrame({ type: PacketType.ServerStream, ...LISTEN, payload }));
    return records.splice(0);
  };
  const batch = (firstEntrySequenceId, ...entries) =>
    read(encodeWith(encodeLogEntries, { firstEntrySequenceId, entries }));
  return { read, batch };
}

test("the device's ids are those of the .proto", () => {
  assert.deepEqual([LOGS_SERVICE_ID, LISTEN_METHOD_ID], [LISTEN.serviceId, LISTEN.methodId]);
});

test("an entry's own fields join and override those of its message", () => {
  const entry = { lineLevel: (12 << 3) | 4, module: text("pump"), thread: text("main") };
  const records = monitor().batch(
    0,
    { message: fromHex("01000000"), ...entry, timestamp: 100n },
    { message: text("plain words here"), timeSinceLastEntry: 5n },
  );
  const fields = { zone: "a", thread: "main", ticks: "100" };
  assert.deepEqual(records, [
    { message: "hello", module: "pump", level: "ERROR", line: 12, fields },
    { message: "plain words here", fields: { ticks: "105" } },
  ]);
});

test("losses are told once each, and a restart is no loss", () => {
  const { batch } = monitor();
  const log = { message: fromHex("01000000") };
  const losses = (...args) =>
    batch(...args).flatMap(({ count, reason }) => (count ? `${count} ${reason}` : []));
  assert.deepEqual(losses(3, log), ["3 source not connected"]);
  assert.deepEqual(losses(4, { dropped: 2, message: text("Slow drain") }, log), ["2 slow drain"]);
  assert.deepEqual(losses(7, { dropped: 2 }, log), ["2 loss at transport"]);
  assert.deepEqual(losses(0, log), []);
  assert.deepEqual(losses(1, log, { dropped: 1 }), ["1 enqueue failure at source"]);
});

test("a packet that holds no LogEntries is reported, not dropped", () => {
  assert.equal(monitor().read(Uint8Array.of(10, 5))[0].event, "unread-frame");
});

test("a request for logs is repeated in silence, and cancelled at the end", async () => {
  const link = loopback([]);
  const request = new LogRequest(link, assert.fail, 1);
  await until(() => link.received.length >= 2);
  await request.close();
  const sent = link.received.map(({ type, status }) => `${PacketType[type]} ${Status[status]}`);
  assert.deepEqual([...new Set(sent)], ["Request Ok", "ClientError Cancelled"]);
  assert.ok(
    link.received.every(({ methodId, callId }) => methodId === LISTEN.methodId && callId === 1),
  );
});

test("firmware without the service gets one warning", async () => {
  const warnings = [];
  const request = new LogRequest(loopback([]), (warning) => warnings.push(warning));
  request.notice({ ...LISTEN, type: PacketType.ServerError, status: Status.NotFound });
  await request.close();
  assert.match(warnings.join("\n"), /^the firmware does not serve pw.log.Logs.Listen/);
});

testWithShared(test)("Pigweed's log-entries vectors: the codec", () => {
  for (const { hex, firstEntrySequenceId, entries } of readVectors("log-entries").cases) {
    const decoded = decodeWith(decodeLogEntries, fromHex(hex));
    const asVector = (entry) =>
      Object.fromEntries(
        Object.entries(entry)
          .filter(([name, value]) => name === "message" || (value !== 0 && value.length !== 0))
          .map(([name, value]) => {
            if (value instanceof Uint8Array) return [name, toHex(value)];
            return [name, typeof value === "bigint" ? String(value) : value];
          }),
      );
    assert.equal(decoded.firstEntrySequenceId, firstEntrySequenceId);
    assert.deepEqual(decoded.entries.map(asVector), entries);
    assert.equal(toHex(encodeWith(encodeLogEntries, decoded)), hex);
  }
});

testWithShared(test)("Pigweed's log-entries vectors: what the monitor shows", () => {
  const { database, cases } = readVectors("log-entries");
  const { read } = monitor(database);
  for (const { hex, decoded } of cases) {
    const records = read(fromHex(hex));
    assert.equal(records.length, decoded.length, hex);
    for (const [index, expected] of decoded.entries()) {
      const record = records[index];
      if (record.event === "dropped") {
        const logs = `${record.count} log${record.count > 1 ? "s" : ""}`;
        assert.equal(`Dropped ${logs} due to ${record.reason}`, expected.message);
      } else if (record.event === "unknown-token") {
        assert.equal(record.base64, expected.message);
      } else {
        const { message, level, module = "", file = "", line, fields = {} } = record;
        const { thread = "", flags = 0, ticks, ...extra } = fields;
        const fileAndLine = line ? `${file}:${line}` : file;
        // Pigweed's Python shows no time for an entry that has only a relative one.
        const timestamp = expected.timestamp && ticks;
        assert.deepEqual(
          { message, level, flags: Number(flags), timestamp, module, thread, fileAndLine, extra },
          { ...expected, level: levelOfNumber(expected.level) },
        );
      }
    }
  }
});

test.run();
