import { open, stat } from "node:fs/promises";
import { setTimeout as sleep } from "node:timers/promises";

const POLL_MS = 100;
const CHUNK_BYTES = 1 << 16;

/** A file's bytes and then what is appended, like `tail -F`: a cut or rotated file is read anew. */
export async function* followFile(path: string): AsyncGenerator<Uint8Array> {
  const buffer = Buffer.alloc(CHUNK_BYTES);
  for (;;) {
    const file = await open(path);
    try {
      const { ino } = await file.stat();
      for (let position = 0; ;) {
        const { bytesRead } = await file.read(buffer, 0, buffer.length, position);
        position += bytesRead;
        if (bytesRead > 0) {
          yield Buffer.from(buffer.subarray(0, bytesRead));
          continue;
        }
        const now = await stat(path).catch(() => undefined);
        if (now && (now.ino !== ino || now.size < position)) break;
        await sleep(POLL_MS);
      }
    } finally {
      await file.close();
    }
  }
}
