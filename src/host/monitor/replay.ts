import { readCapture } from "./capture.ts";
import { Monitor, type MonitorOptions } from "./monitor.ts";

/** Decodes a capture, no faster than the output is read. `-` is standard input. */
export async function replay(path: string, options: MonitorOptions): Promise<void> {
  const chunks = readCapture(path);
  const monitor = new Monitor({ ...options, paced: true });
  try {
    for await (const chunk of chunks) {
      monitor.push(chunk);
      await monitor.drained();
    }
  } finally {
    monitor.close();
  }
}
