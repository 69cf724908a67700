import type { Detokenizer } from "./detokenizer.ts";
import { MAX_HELD_BYTES } from "../../formats/tokens/limits.ts";

type Chunks = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

/** Tokens are ASCII and never span lines, so a run of such bytes can be expanded alone. */
const RUN = new RegExp(`[^\\n\\x80-\\xff]{0,${MAX_HELD_BYTES}}`, "y");
const NOT_ASCII = /[\x80-\uffff]/;
const OUTPUT_CHUNK_BYTES = 1 << 16;
/** A byte-order mark and the next eight UTF-16 units. */
const UTF16_PROBE_BYTES = 18;

/**
 * Replaces the tokens in a stream of text, for `pipeline`. Every other byte passes through,
 * UTF-8 or not, and how the input is chunked never shows in the output.
 */
export async function* detokenizeStream(
  detokenizer: Detokenizer,
  input: Chunks,
): AsyncGenerator<Uint8Array> {
  let held = "";
  for await (const chunk of fromUtf16(input)) {
    const bytes = Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length);
    held = yield* expandRuns(detokenizer, held + bytes.toString("latin1"));
  }
  if (held) yield Buffer.from(detokenizer.detokenizeText(held));
}

/** Works on one character for each byte. Returns the last run if more of it may follow. */
function* expandRuns(detokenizer: Detokenizer, text: string): Generator<Uint8Array, string> {
  const { prefix } = detokenizer;
  let output = "";
  let position = 0;
  let held = "";
  for (let start = text.indexOf(prefix); start >= 0; start = text.indexOf(prefix, position)) {
    RUN.lastIndex = start;
    let run = RUN.exec(text)![0];
    if (run.length === MAX_HELD_BYTES) {
      run = cutBetweenTokens(run, prefix);
    } else if (start + run.length === text.length) {
      held = run;
      break;
    }
    output += text.slice(position, start) + toUtf8Bytes(detokenizer.detokenizeText(run));
    position = start + run.length;
    if (output.length >= OUTPUT_CHUNK_BYTES) {
      yield Buffer.from(output, "latin1");
      output = "";
    }
  }
  output += text.slice(position, text.length - held.length);
  if (output) yield Buffer.from(output, "latin1");
  return held;
}

function cutBetweenTokens(run: string, prefix: string): string {
  let cut = run.lastIndexOf(prefix);
  // The last token may be the domain of the one before it.
  if (run.endsWith(`${prefix}{`, cut)) cut -= 2;
  return cut > 0 ? run.slice(0, cut) : run;
}

function toUtf8Bytes(text: string): string {
  return NOT_ASCII.test(text) ? Buffer.from(text).toString("latin1") : text;
}

/** Windows PowerShell's `>` writes UTF-16 with a byte-order mark. That becomes UTF-8. */
async function* fromUtf16(input: Chunks): AsyncGenerator<Uint8Array> {
  let head: Buffer | undefined = Buffer.alloc(0);
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  for await (let chunk of input) {
    if (head) {
      chunk = head = Buffer.concat([head, chunk]);
      if (head.length < UTF16_PROBE_BYTES && (head.at(0) ?? 0xff) >= 0xfe) continue;
      decoder = utf16DecoderFor(head);
      head = undefined;
    }
    yield decoder ? Buffer.from(decoder.decode(chunk, { stream: true })) : chunk;
  }
  if (head) yield Buffer.from(utf16DecoderFor(head)?.decode(head) ?? head);
  else if (decoder) yield Buffer.from(decoder.decode());
}

/** Line noise can begin like a mark, so some ASCII must follow it. */
function utf16DecoderFor(head: Buffer): InstanceType<typeof TextDecoder> | undefined {
  const encoding = { fffe: "utf-16le", feff: "utf-16be" }[head.toString("hex", 0, 2)];
  const probe = encoding && new TextDecoder(encoding).decode(head.subarray(0, UTF16_PROBE_BYTES));
  return probe && /[ -~\r\n]{2}/.test(probe) ? new TextDecoder(encoding) : undefined;
}
