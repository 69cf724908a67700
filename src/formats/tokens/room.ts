// A process whose heap runs out dies without a word of ours, so a large file is weighed first.
import { readFileSync, statSync } from "node:fs";
import { getHeapStatistics } from "node:v8";
import { UserError } from "../../base/errors.ts";
import { isArchive, isElf } from "../elf.ts";
import { isBinaryDatabase } from "./binary.ts";
import { checkDatabaseSize } from "./limits.ts";
import { firstBytesOf } from "./sources.ts";

const MB = 2 ** 20;
/** The heap that `db add` takes for each byte of a file, and for each entry. */
const HEAP_PER_BYTE = 3;
const HEAP_PER_ENTRY = 240;
/** Node reads no larger file whole. */
const MAX_ELF_BYTES = 2 ** 31 - 1;
const LINE_FEED = 10;

function countEntries(bytes: Buffer): number {
  if (isBinaryDatabase(bytes)) return Math.min(bytes.readUInt32LE(8), bytes.length / 9);
  let count = 0;
  for (let at = 0; (at = bytes.indexOf(LINE_FEED, at) + 1) > 0;) count++;
  return count;
}

/** The bytes of a database or ELF file, unless they are past a limit or too many to parse. */
export function readIfRoom(path: string): Buffer {
  const { size } = statSync(path);
  if (size < MB) return readFileSync(path);
  const head = firstBytesOf(path);
  if (isElf(head) || isArchive(head)) {
    if (size > MAX_ELF_BYTES) throw new UserError("an ELF file or archive takes at most 2 GB");
    return readFileSync(path);
  }
  checkDatabaseSize(size);
  const bytes = readFileSync(path);
  const { heap_size_limit: limit, used_heap_size: used } = getHeapStatistics();
  const needed = used + HEAP_PER_BYTE * size + HEAP_PER_ENTRY * countEntries(bytes);
  if (needed <= limit) return bytes;
  throw new UserError(
    `this database needs more than Node's ${Math.round(limit / MB)} MB of memory; ` +
      `set NODE_OPTIONS=--max-old-space-size=${Math.ceil((2 * needed) / MB)}`,
  );
}
