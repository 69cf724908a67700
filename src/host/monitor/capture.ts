// Raw captures: the bytes of a console, as they arrived.
import { closeSync, createReadStream, fstatSync, openSync, statSync, writeFileSync } from "node:fs";
import { messageOf, UserError } from "../errors.ts";

/** Bounds the output that one chunk can cause before the reader is waited for. */
const CHUNK_BYTES = 16 * 1024;
/** Enough to tell UTF-16 from a capture that happens to begin with a byte-order mark. */
const SNIFFED_BYTES = 8;

/** Writes each chunk at once, so that a monitor that is killed has lost nothing. */
export class Recorder {
  private file: number | undefined;

  constructor(
    private readonly path: string,
    private readonly warn: (text: string) => void,
  ) {
    this.file = openSync(path, "a");
    if (fstatSync(this.file).size === 0) return;
    this.close();
    throw new UserError(`${path} already holds data; remove it or record to another file`);
  }

  write(bytes: Uint8Array): void {
    try {
      if (this.file !== undefined) writeFileSync(this.file, bytes);
    } catch (error) {
      this.close();
      this.warn(`recording to ${this.path} has stopped: ${messageOf(error)}`);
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
  let head: Uint8Array | undefined = new Uint8Array();
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  for await (let chunk of chunks) {
    if (head) {
      head = chunk = Buffer.concat([head, chunk]);
      const encoding = sniffUtf16(chunk);
      if (encoding && chunk.length < SNIFFED_BYTES) continue;
      decoder = encoding && new TextDecoder(encoding);
      head = undefined;
    }
    if (decoder) chunk = Buffer.from(decoder.decode(chunk, { stream: true }));
    for (let at = 0; at < chunk.length; at += CHUNK_BYTES) {
      yield chunk.subarray(at, at + CHUNK_BYTES);
    }
  }
  const rest = head ?? Buffer.from(decoder?.decode() ?? "");
  if (rest.length > 0) yield rest;
}

/** The UTF-16 that the first bytes fit, so far: an optional mark, then ASCII. */
function sniffUtf16(bytes: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  const head = Buffer.from(bytes.subarray(0, SNIFFED_BYTES)).toString("latin1");
  if (/^\xff$|^(\xff\xfe)?([\t\n\r -}]\0)*[\t\n\r -}]?$/.test(head)) return "utf-16le";
  if (/^\xfe$|^(\xfe\xff)?(\0[\t\n\r -}])*\0?$/.test(head)) return "utf-16be";
  return undefined;
}
