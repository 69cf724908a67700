/** Bounds the output that one chunk can cause before the reader is waited for. */
const CHUNK_BYTES = 16 * 1024;
const SNIFFED_BYTES = 256;
/** A byte-order mark, or ASCII with every second byte zero; or the start of either. */
const MAY_BE_UTF16 = /^(\xff\xfe|\xfe\xff|[ -~]\0[ -~]\0|\0[ -~]\0[ -~]|.?$|.\0.?$|\0.\0?$)/s;
const LOG_FRAME_START = "~\x03\x03";

/** Text that Notepad or PowerShell saved as UTF-16 is converted; all else passes unchanged. */
export async function* asUtf8(chunks: AsyncIterable<Uint8Array>): AsyncIterable<Uint8Array> {
  let head: Uint8Array | undefined = new Uint8Array();
  let convert: Converter | undefined;
  for await (let chunk of chunks) {
    if (head) {
      chunk = head = joined(head, chunk);
      if (head.length < SNIFFED_BYTES && MAY_BE_UTF16.test(latin1(head))) continue;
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
function converterFor(bytes: Uint8Array): Converter | undefined {
  const head = bytes.subarray(0, SNIFFED_BYTES);
  if (!MAY_BE_UTF16.test(latin1(head)) || latin1(head).includes(LOG_FRAME_START)) return undefined;
  const encoding = head[0] === 0xfe || head[0] === 0 ? "utf-16be" : "utf-16le";
  if (!/[\n $]/.test(new TextDecoder(encoding).decode(head))) return undefined;
  const decoder = new TextDecoder(encoding);
  return (chunk, stream) => new TextEncoder().encode(decoder.decode(chunk, { stream }));
}

function latin1(bytes: Uint8Array): string {
  return String.fromCharCode(...bytes);
}

function joined(first: Uint8Array, second: Uint8Array): Uint8Array {
  const bytes = new Uint8Array(first.length + second.length);
  bytes.set(first);
  bytes.set(second, first.length);
  return bytes;
}
