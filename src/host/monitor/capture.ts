// Raw captures: the bytes of a console, as they arrived.
import { closeSync, createReadStream, fstatSync, openSync, statSync, writeFileSync } from "node:fs";
import { messageOf, UserError } from "../../base/errors.ts";
import { warn } from "../../base/terminal.ts";
import { asUtf8 } from "./as-utf8.ts";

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
