/** How a flashing method tells the user what is happening. */
export interface Progress {
  /** A whole line. */
  step(text: string): void;
  /** Bytes written so far. */
  advance(done: number, total: number): void;
  /** Output of a program that does the work. */
  relay(text: string): void;
}

const BAR_WIDTH = 30;

/** A bar that is redrawn on a terminal, and a line for each quarter anywhere else. */
export function progressOn(stream: { isTTY?: boolean; write(text: string): unknown }): Progress {
  let midLine = false;
  let quartersShown = 0;

  function write(text: string): void {
    stream.write(text);
    midLine = !text.endsWith("\n");
  }

  return {
    step: (text) => write(`${midLine ? "\n" : ""}${text}\n`),
    relay: write,
    advance(done, total) {
      const share = done / total;
      const figures = `${Math.floor(share * 100)}% of ${Math.ceil(total / 1024)} KB`;
      if (stream.isTTY) {
        write(`\r[${"#".repeat(Math.floor(share * BAR_WIDTH)).padEnd(BAR_WIDTH)}] ${figures}`);
      } else if (Math.floor(share * 4) > quartersShown) {
        quartersShown = Math.floor(share * 4);
        write(`${figures}\n`);
      }
    },
  };
}
