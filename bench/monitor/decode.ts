// One contender, in a process of its own: decode.ts purslane|pigweed CAPTURE CSV.
// Prints its CPU time for turning frames in memory into text, and a digest of that text.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { resolve } from "node:path";

type Decode = (onText: (text: string) => void) => (chunk: Uint8Array) => void;

const CHUNK_BYTES = 64 * 1024;
const DIGESTED_BYTES = 1_000_000;

const [contender, capturePath, csvPath] = process.argv.slice(2);
const capture = readFileSync(capturePath);
const csv = readFileSync(csvPath, "utf8");

async function purslane(): Promise<Decode> {
  const { LogStream } = await import("../../src/host/monitor/log-stream.ts");
  const { Detokenizer } = await import("../../src/host/tokens/detokenizer.ts");
  return (onText) => {
    const stream = new LogStream({
      detokenizer: new Detokenizer(csv),
      onRecord: (record) => onText("message" in record ? record.message : record.event),
    });
    return (chunk) => stream.push(chunk);
  };
}

function pigweed(checkout: string): Decode {
  const require = createRequire(import.meta.url);
  // tsx would turn each of its imports into a getter, which slows it by a fifth.
  const ts = require("typescript");
  const compilerOptions = { module: "commonjs", target: "es2022" };
  require.extensions[".ts"] = (module, path) =>
    module._compile(ts.transpile(readFileSync(path, "utf8"), compilerOptions), path);
  const { Decoder } = require(resolve(checkout, "pw_hdlc/ts/decoder.ts"));
  const { Detokenizer } = require(resolve(checkout, "pw_tokenizer/ts/detokenizer.ts"));
  return (onText) => {
    const [decoder, detokenizer] = [new Decoder(), new Detokenizer(csv.trimEnd())];
    return (chunk) => {
      for (const frame of decoder.processValidFrames(chunk)) onText(detokenizer.detokenize(frame));
    };
  };
}

function feed(push: (chunk: Uint8Array) => void, length: number): void {
  for (let at = 0; at < length; at += CHUNK_BYTES) {
    push(capture.subarray(at, Math.min(at + CHUNK_BYTES, length)));
  }
}

const decode = contender === "pigweed" ? pigweed(process.env.PIGWEED ?? "") : await purslane();

let characters = 0;
const push = decode((text) => (characters += text.length));
const before = process.cpuUsage();
feed(push, capture.length);
const { user, system } = process.cpuUsage(before);

const hash = createHash("sha256");
feed(
  decode((text) => hash.update(`${text}\n`)),
  DIGESTED_BYTES,
);
const digest = `${characters} ${hash.digest("hex")}`;
console.log(JSON.stringify({ seconds: (user + system) / 1e6, digest }));
