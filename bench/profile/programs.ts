// Varied application code, from which scripts/rank-engine.ts finds the engine's hottest functions.
import { DATA_LOGGER } from "../cycles/data-logger.ts";

/** Each defines `step(i)`, which may be async. */
export const PROGRAMS: Readonly<Record<string, string>> = {
  "a data logger": `${DATA_LOGGER} const step = (_: number): string => dataLoggerStep();`,

  "a command parser": `
    const settings: Record<string, number> = { speed: 1, gain: 2 };
    function step(i: number): string {
      const [verb, name, value] = \`  SET \${i % 2 ? "speed" : "gain"} \${i * 3}\`.trim().split(" ");
      let sum = 0;
      for (let at = 0; at < name.length; at++) sum ^= name.charCodeAt(at);
      if (verb.toLowerCase() === "set" && name in settings) settings[name] = parseInt(value, 10);
      return name + "=" + settings[name] + "*" + sum.toString(16).padStart(2, "0");
    }`,

  "a state machine": `
    abstract class State { entered = 0; abstract next(input: number): State; }
    class Idle extends State { next(input: number): State { return input > 2 ? new Running(input) : this; } }
    class Running extends State {
      #left: number;
      constructor(count: number) { super(); this.#left = count; }
      get isDone(): boolean { return this.#left-- <= 0; }
      next(): State { return this.isDone ? new Idle() : this; }
    }
    const listeners = new Set([(state: State) => state.entered++, (state: State) => state instanceof Idle]);
    let state: State = new Idle();
    function step(i: number): void {
      for (const input of [i % 3, i % 5, 1]) {
        try { state = state.next(input); } finally { for (const listener of listeners) listener(state); }
      }
    }`,

  "a packet codec": `
    const queue: Uint8Array[] = [];
    function step(i: number): number {
      const packet = new Uint8Array(12), view = new DataView(packet.buffer);
      view.setUint16(0, i, true);
      packet.set([1, 2, 3], 4);
      queue.push(packet.subarray(0, 8));
      let crc = 0xffff;
      for (let at = 0; at < 8; at++) crc = (crc >>> 3) ^ ((crc ^ packet[at]) << 5) & 0xffff;
      return queue.length > 4 ? (queue.shift()?.[0] ?? crc) : crc;
    }`,

  "a control loop": `
    const samples = new Float32Array(8), loop = { integral: 0, last: 0 };
    function step(i: number): number {
      samples[i % 8] = 20 + (i % 13) / 7;
      let mean = 0;
      for (let at = 0; at < samples.length; at++) mean += samples[at] / 8;
      const error = 21.5 - mean;
      loop.integral += error * 0.01;
      const output = 2.5 * error + loop.integral - 0.3 * (error - loop.last);
      loop.last = error;
      return Math.round(255 * Math.min(1, Math.max(0, Math.abs(output))));
    }`,

  "tasks and timers": `
    import { sleep } from "purslane/time";
    async function read(i: number): Promise<{ value: number }> { await sleep(0); return { value: i }; }
    async function step(i: number): Promise<number> {
      const timer = setTimeout(() => {}, 1000);
      const { value } = await read(i);
      clearTimeout(timer);
      return value;
    }`,

  "pins and logs": `
    import { board } from "purslane/board";
    void board.led.enable();
    function step(i: number): void {
      void (i % 2 ? board.led.setStateActive() : board.led.setStateInactive());
      if (i % 4 === 0) log.info("step %d of %s at %f", i, "pins", i / 3);
    }`,
};
