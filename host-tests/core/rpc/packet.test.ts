import assert from "node:assert/strict";
import { test } from "uvu";
import {
  decodeEchoMessage,
  EchoService,
  encodeEchoMessage,
} from "../../../src/core/rpc/echo.pb.ts";
import { MAX_PACKET_OVERHEAD } from "../../../src/core/rpc/packet.ts";
import { tokenHash } from "../../../src/core/token-hash.ts";
import { decodePacket, encodePacket } from "../../../src/host/rpc/packets.ts";
import { fromHex, toHex } from "../../support/bytes.ts";
import { decodeWith, encodeWith } from "../../support/proto.ts";
import { readVectors, testWithShared } from "../../support/shared.ts";

function decodeHex(hex) {
  const packet = decodePacket(fromHex(hex));
  return packet ? { ...packet, payload: toHex(packet.payload) } : null;
}

const encodeHex = (fields) => toHex(encodePacket({ ...fields, payload: fromHex(fields.payload) }));

test("the payload comes first, and only status and call id are left out when zero", () => {
  const ids = { channelId: 1, serviceId: EchoService.id, methodId: EchoService.methods[0].id };
  const fields = { type: 0, ...ids, callId: 0, status: 0, payload: "0a0161" };
  assert.equal(encodeHex(fields), "2a030a0161" + "0800" + "1001" + "1d52d0fb14" + "25e90e478b");
  assert.deepEqual(decodeHex(encodeHex(fields)), fields);
  for (const id of Object.keys(ids))
    assert.equal(decodeHex(encodeHex({ ...fields, [id]: 0 })), null);
});

test("MAX_PACKET_OVERHEAD is what the largest header takes", () => {
  const most = 2 ** 32 - 1;
  const ids = { channelId: most, serviceId: most, methodId: most, callId: most };
  const packet = encodePacket({ type: 8, ...ids, status: 16, payload: new Uint8Array(16383) });
  assert.equal(packet.length - 16383, MAX_PACKET_OVERHEAD);
});

testWithShared(test)("Pigweed's rpc-packets vectors", () => {
  const { ids, cases, decodeOnly, echo } = readVectors("rpc-packets");
  for (const { name, id } of ids) assert.equal(tokenHash(name), id, name);
  for (const { fields, hex, cppHex } of cases) {
    assert.equal(encodeHex(fields), cppHex);
    assert.deepEqual(decodeHex(hex), fields);
    assert.deepEqual(decodeHex(cppHex), fields);
  }
  for (const { hex, fields, kind } of decodeOnly) assert.deepEqual(decodeHex(hex), fields, kind);
  for (const { msg, hex } of echo) {
    assert.equal(toHex(encodeWith(encodeEchoMessage, { msg })), hex);
    assert.deepEqual(decodeWith(decodeEchoMessage, fromHex(hex)), { msg });
  }
});

test.run();
