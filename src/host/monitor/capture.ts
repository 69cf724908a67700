// Raw captures: the bytes of a console, as they arrived.
import { closeSync, createReadStream, fstatSync, openSync, statSync, writeFileSync } from "node:fs";
import { messageOf, UserError } from "../../base/errors.ts";
import { warn } from "../../base/terminal.ts";

/** Bounds the output that one chunk can cause before the reader is waited for. */
const CHUNK_BYTES = 16 * 1024;
const SNIFFED_BYTES = 256;
/** A byte-order mark, or ASCII with every second byte zero; or the start of either. */
const MAY_BE_UTF16 = /^(\xff\xfe|\xfe\xff|[ -~]\0[ -~]\0|\0[ -~]\0[ -~]|.?$|.\0.?$|\0.\0?$)/s;
const LOG_FRAME_START = "~\x03\x03";

/** The captures of this process, which `run --watch` goes on with after each build. */
const begun = new Set<string>();

/** Writes each chunk at once, so that a monitor that is killed has lost nothing. */
export class Recorder {
  private file: number | undefined;

  constructor(private readonly path: string) {
    this.file = openSync(path, "a");
    if (fstatSync(this.file).size === 0) begun.add(path);
    if (begun.has(path)) return;
    this.close();
    throw new UserError(`${path} already holds data; remove it or record to another file`);
  }

  write(bytes: Uint8Array): void {
    try {
      if (this.file !== undefined) writeFileSync(this.file, bytes);
    } catch (error) {
      this.close();
      warn(`recording to ${this.path} has stopped: ${messageOf(error)}`);
    }
  }

  close(): void {
    if (this.file !== undefined) closeSync(this.file);
    this.file = undefined;
  }
}

/** The chunks of a capture; `-` is standard input. */
export function readCapture(path: string): AsyncIterable<Uint8Array> {
  if (path === "-") return asUtf8(process.stdin);
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats) throw new UserError(`there is no capture ${path}`);
  if (stats.isDirectory()) throw new UserError(`${path} is a folder, not a capture`);
  return asUtf8(createReadStream(path));
}

/** Text that Notepad or PowerShell saved as UTF-16 is converted; all else passes unchanged. */
export async function* asUtf8(chunks: AsyncIterable<Uint8Array>): AsyncIterable<Uint8Array> {
  let head: Buffer | undefined = Buffer.alloc(0);
  let convert: Converter | undefined;
  for await (let chunk of chunks) {
    if (head) {
      chunk = head = Buffer.concat([head, chunk]);
      if (head.length < SNIFFED_BYTES && MAY_BE_UTF16.test(head.toString("latin1"))) continue;
      convert = converterFor(head);
      head = undefined;
    }
    if (convert) chunk = convert(chunk, true);
    for (let at = 0; at < chunk.length; at += CHUNK_BYTES) {
      yield chunk.subarray(at, at + CHUNK_BYTES);
    }
  }
  if (head) yield converterFor(head)?.(head, false) ?? head;
  else if (convert) yield convert(new Uint8Array(), false);
}

type Converter = (bytes: Uint8Array, moreFollows: boolean) => Uint8Array;

/** A glitch at power-up can look like a byte-order mark, so what follows must be text as well. */
function converterFor(bytes: Buffer): Converter | undefined {
  const head = bytes.subarray(0, SNIFFED_BYTES);
  if (!MAY_BE_UTF16.test(head.toString("latin1")) || head.includes(LOG_FRAME_START))
    return undefined;
  const encoding = head[0] === 0xfe || head[0] === 0 ? "utf-16be" : "utf-16le";
  if (!/[\n $]/.test(new TextDecoder(encoding).decode(head))) return undefined;
  const decoder = new TextDecoder(encoding);
  return (chunk, stream) => Buffer.from(decoder.decode(chunk, { stream }));
}
