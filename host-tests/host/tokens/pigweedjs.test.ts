import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { runInNewContext } from "node:vm";
import { buildSync } from "esbuild";
import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { formatCsv, pw_hdlc, pw_tokenizer } from "../../../src/api/host/detokenizer.ts";
import { fromHex, toHex } from "../../support/bytes.ts";
import { readVectors, sharedPath, testWithShared } from "../../support/shared.ts";
import {
  base64Of,
  chunked,
  damaged,
  databaseOf,
  messageOf,
  SEEDED,
  stringArgument,
} from "../../support/tokens.ts";

const { Decoder, Encoder, FrameStatus } = pw_hdlc;
const csv = formatCsv(databaseOf("reg %02x", "<%s>"));
const frameOf = (address, data) => new Encoder().uiFrame(address, data);

test("frames go in and text comes out", () => {
  const nested = base64Of("<%s>", stringArgument(base64Of("reg %02x", "14")));
  const stream = Buffer.concat([
    frameOf(1, messageOf("reg %02x", "fc01")),
    frameOf(300, Buffer.from(nested)),
  ]);
  const [binary, text] = new Decoder().processValidFrames(stream);
  const detokenizer = new pw_tokenizer.Detokenizer(csv);
  assert.equal([binary.address, text.address, [...binary.control]], [1, 300, [3]]);
  assert.is(detokenizer.detokenize(binary), "reg 7e");
  assert.is(detokenizer.detokenizeBase64(text), "<reg 0a>");
  assert.is(detokenizer.detokenizeBase64(text, 0), `<${base64Of("reg %02x", "14")}>`);
  assert.is(detokenizer.detokenizeUint8Array(Buffer.from("plain text")), "plain text");
  assert.is(new pw_tokenizer.PrintfDecoder().decode("%x", fromHex("fe03")), "ff");
});

test("damaged and oversized frames are reported, and the next one is read", () => {
  const good = frameOf(1, fromHex("0102"));
  const badLastCrcByte = good.map((byte, i) => (i === good.length - 2 ? byte ^ 1 : byte));
  const stream = Buffer.concat([
    Buffer.from("noise"),
    badLastCrcByte,
    frameOf(1, new Uint8Array(200_000)),
    good,
  ]);
  assert.equal(
    [...new Decoder().process(stream)].map(({ status }) => status),
    [FrameStatus.FRAMING_ERROR, FrameStatus.FCS_MISMATCH, FrameStatus.TOO_LARGE, FrameStatus.OK],
  );
});

test("a damaged stream gives the same frames however it is chunked", () => {
  const stream = Buffer.concat(
    ["7e7d00", "", "0102030405"].map((hex) => frameOf(82, fromHex(hex))),
  );
  const framesOf = (chunks) => {
    const decoder = new Decoder();
    return chunks.flatMap((chunk) => [...decoder.process(chunk)]);
  };
  fc.assert(
    fc.property(damaged(stream).chain(chunked), (chunks) => {
      assert.equal(framesOf(chunks), framesOf([Buffer.concat(chunks)]));
    }),
    SEEDED,
  );
});

test("the library bundles for a browser and runs without Node's globals", () => {
  const { outputFiles } = buildSync({
    entryPoints: [fileURLToPath(new URL("../../../src/api/host/detokenizer.ts", import.meta.url))],
    bundle: true,
    platform: "browser",
    globalName: "library",
    write: false,
  });
  const page = `${outputFiles[0].text}
    const { pw_hdlc, pw_tokenizer, Detokenizer, formatBinary, parseDatabase } = library;
    const bytes = new pw_hdlc.Encoder().uiFrame(1, Uint8Array.from(message));
    const [frame] = new pw_hdlc.Decoder().process(bytes);
    const fromBinary = new Detokenizer(formatBinary(parseDatabase(csv)));
    [
      new pw_tokenizer.Detokenizer(csv).detokenize(frame),
      fromBinary.detokenizeText(base64),
      fromBinary.detokenize(Uint8Array.of(1, 2, 3, 4)).text,
    ].join(" ");`;
  const message = [...messageOf("<%s>", stringArgument("°C"))];
  const globals = { TextDecoder, TextEncoder, csv, message, base64: base64Of("reg %02x", "14") };
  assert.is(runInNewContext(page, globals), "<°C> reg 0a $AQIDBA==");
});

const withShared = testWithShared(test);

withShared("Pigweed's frame vectors", () => {
  for (const { stream, frames, cpp } of readVectors("hdlc-decode").cases) {
    const found = [...new Decoder().process(fromHex(stream))];
    const payloadOf = ({ status, payload }) => (status === "OK" ? payload : "damaged");
    assert.equal(
      found.map((frame) => (frame.ok() ? toHex(frame.data) : "damaged")),
      (cpp ?? frames).map(payloadOf),
    );
    if (cpp) continue;
    const expected = frames.map(({ status, address = -1 }) => [
      FrameStatus[status],
      Number(address) / 2 ** 64,
    ]);
    const near = ([status, address]) => [status, address.toPrecision(12)];
    assert.equal(
      found.map(({ status, address }) => near([status, address / 2 ** 64])),
      expected.map(near),
      stream,
    );
  }
});

withShared("Pigweed's HDLC capture", () => {
  const read = (name) => readFileSync(sharedPath(`pigweed/vectors/e2e/${name}`));
  const detokenizer = new pw_tokenizer.Detokenizer(String(read("tokens.csv")));
  const frames = [...new Decoder().process(read("hdlc.bin"))].filter((frame) => frame.ok());
  assert.equal(
    frames.map((frame) => detokenizer.detokenize(frame)),
    JSON.parse(read("hdlc.expected.json")),
  );
});

test.run();
