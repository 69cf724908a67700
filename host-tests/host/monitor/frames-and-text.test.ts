import assert from "node:assert/strict";
import fc from "fast-check";
import { FrameAndTextDecoder } from "purslane/detokenizer";
import { writeUiFrame } from "purslane/hdlc";
import { Status } from "purslane/status";
import { test } from "uvu";
import { PromptLine, withBackspacesApplied } from "../../../src/host/monitor/prompt-line.ts";
import { capture, frame } from "../../support/logs.ts";
import { chunked, SEEDED } from "../../support/tokens.ts";

test("frames, text and damage come apart in order, however the bytes arrive", () => {
  const written = [];
  const writer = { write: (bytes) => (written.push(bytes), Status.Unavailable) };
  assert.equal(writeUiFrame(300, Uint8Array.of(0x7e, 10), writer), Status.Unavailable);
  const stream = capture("boot ~ v2\r\n", ...written, [0x7e, 3, 3, 0, 0x7e], frame("x"), "é> ");
  const expected = [
    { event: "text", text: "boot ~ v2" },
    { event: "frame", address: 300, control: 3, payload: Uint8Array.of(0x7e, 10) },
    { event: "damaged-frame", reason: "corrupt", length: 3, bytes: "030300" },
    { event: "frame", address: 1, control: 3, payload: Uint8Array.of(0x78) },
  ];
  const property = fc.property(chunked(stream), (chunks) => {
    const decoder = new FrameAndTextDecoder();
    const pieces = chunks.flatMap((chunk) => {
      assert.ok(["boot ~ v2", "é> "].some((line) => line.startsWith(decoder.unfinishedText)));
      return decoder.process(chunk);
    });
    assert.deepEqual([pieces, decoder.unfinishedText], [expected, "é> "]);
    assert.deepEqual(decoder.end(), [{ event: "text", text: "é> " }]);
  });
  fc.assert(property, SEEDED);
});

test("a prompt grows in place, and is erased over all its rows", () => {
  const line = new PromptLine({ columns: 4 });
  assert.deepEqual(
    [line.update("> "), line.update("> abc"), line.update("> ab"), line.replace("> ab c")],
    ["> ", "abc", "\r\x1b[1A\x1b[J> ab", " c\n"],
  );
  assert.deepEqual([line.update("> "), line.replace("a log")], ["> ", "\r\x1b[Ja log\n"]);
  assert.equal(withBackspacesApplied("\b> lef\b \bd x\b \b"), "> led ");
});

test.run();
