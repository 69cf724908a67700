// Calls and records, as drivers use them. Runs in Node and on the emulated Pico.

import { log } from "purslane/log";
import { Status, type Result } from "purslane/status";
import { collectGarbage } from "purslane/system";
import { show } from "./show.ts";

interface Sensor {
  readonly channel: number;
  read(): Result<number>;
}

abstract class Converter implements Sensor {
  private static made = 0;
  static readonly SCALE = Uint8Array.of(1, 2, 4);
  protected enabled = false;

  constructor(readonly channel: number) {
    Converter.made++;
  }

  protected abstract sample(): number;

  /** @native */
  enable(on = true): Status {
    this.enabled = on;
    return Status.Ok;
  }

  /** @native */
  read(): Result<number> {
    if (!this.enabled) return { status: Status.FailedPrecondition };
    return { status: Status.Ok, value: this.sample() * Converter.scaleOf(this.channel) };
  }

  /** @native */
  static scaleOf(channel: number): number {
    if (channel > 2) throw new RangeError(`there is no channel ${channel}`);
    return Converter.SCALE[channel];
  }
}

class Ramp extends Converter {
  private level = 0;

  protected sample(): number {
    return ++this.level;
  }
}

class SteepRamp extends Ramp {
  protected override sample(): number {
    return super.sample() * 10;
  }
}

class Constant implements Sensor {
  get channel(): number {
    return 7;
  }

  read(): Result<number> {
    return { status: Status.Ok, value: 2.5 };
  }
}

/** @native */
function readBoth(first: Sensor, second?: Sensor): Result<number> {
  const a = first.read();
  if (a.status !== Status.Ok) return a;
  const { status, value = 0 } = second?.read() ?? { status: Status.Ok };
  return status === Status.Ok ? { status, value: a.value + value + first.channel } : { status };
}

/** @native */
function kindOf(sensor: Sensor): "ramp" | "other" {
  return sensor instanceof Ramp && sensor.enable() === Status.Ok ? "ramp" : "other";
}

/** @native */
function total(sensors: readonly Sensor[]): number {
  let sum = 0;
  for (const sensor of sensors) sum += sensor.read().value ?? -1;
  return sum;
}

const [ramp, steep, fixed] = [new Ramp(1), new SteepRamp(2), new Constant()];
show(
  "dispatch",
  () => ramp.read(),
  () => readBoth(ramp, steep),
  () => [kindOf(ramp), kindOf(fixed), readBoth(ramp), readBoth(ramp, steep)],
  () => [steep.enable(undefined), readBoth(fixed, steep), readBoth(steep, fixed)],
  () => [total([ramp, steep, fixed, new Ramp(0)]), Converter.scaleOf(2)],
  () => Converter.scaleOf(3),
);

/** @native */
class Queue {
  private head: Job | undefined;
  private tail: Job | null = null;
  #count = 0;
  state: "idle" | "busy" | "full" = "idle";
  deadline?: number;
  name = "jobs";

  get size(): number {
    return this.#count;
  }

  set limit(value: number) {
    this.deadline = value > 0 ? value : undefined;
  }

  add(job: Job): this {
    if (this.state === "full") throw new Error("the queue is full");
    if (this.tail) this.tail.next = job;
    this.head ??= job;
    this.tail = job;
    this.state = ++this.#count > 2 ? "full" : "busy";
    return this;
  }

  take(): Job | undefined {
    const job = this.head;
    if (job === undefined) return undefined;
    this.head = job.next;
    if (!this.head) this.tail = null;
    this.#count--;
    this.limit = job.cost;
    switch (this.state) {
      case "full":
        this.state = "busy";
        break;
      case "busy":
        if (this.size === 0) this.state = "idle";
    }
    return job;
  }

  costs(): [least: number, most: number, name: number] {
    let [least, most] = [Infinity, 0];
    for (let job = this.head; job; job = job.next) {
      [least, most] = [Math.min(least, job.cost), Math.max(most, job.cost)];
    }
    return [least, most, this.name.length];
  }
}

class Job {
  next: Job | undefined = undefined;
  constructor(
    readonly cost: number,
    readonly label: string,
  ) {}
}

const queue = new Queue();
const taken = (): unknown => {
  collectGarbage();
  return [queue.take()?.label, queue.size, queue.state, queue.deadline];
};
show(
  "queue",
  () => [queue.costs(), queue.take(), queue.deadline],
  () => queue.add(new Job(5, "a")).add(new Job(0, "b")).add(new Job(9, "c")) === queue,
  () => queue.add(new Job(1, "d")),
  () => ((queue.name = `é${queue.size}`), collectGarbage(), [queue.costs(), queue.name]),
  ...[taken, taken, taken, taken],
  () => ((queue.limit = 3), queue.deadline),
);

const rig = { sensor: ramp, scratch: new Uint8Array(8), gain: 3 };

function putWord(bytes: Uint8Array, word: number): void {
  bytes.set([word >> 8, word]);
}

function eachBit(word: number, visit: (bit: number) => void): void {
  for (let bit = 0; bit < 16; bit++) if (word & (1 << bit)) visit(bit);
}

/** @native */
function frame(
  out: Uint8Array,
  { address = 0x48, fast }: { address?: number; fast?: boolean } = {},
) {
  const header = new Uint8Array(3);
  header[0] = address;
  putWord(header.subarray(1), (rig.sensor.read().value as number) * rig.gain);
  rig.scratch.fill(fast ? 0xff : 1, 3, -1).set(header);
  out.set(rig.scratch.subarray(0, out.length));
  out.copyWithin(-2, 0);
  let bits = 0;
  eachBit(address, (bit) => (bits += bit));
  return { size: out.length, at: out.indexOf(0xff), span: { bits, hasOne: out.includes(1) } };
}

const out = new Uint8Array(7);
show(
  "frame",
  () => [frame(out), out],
  () => [frame(out, { fast: true }), out],
  () => ((rig.gain = 300), [frame(out.subarray(2), { address: 3 }), out]),
);

/** @native */
function report(n: number, ratio: number, text: string, maybe?: number): void {
  log.info(`${n} ${ratio} ${n / 4} ${text} ${text[0]} ${maybe} ${n > 1}`);
  log.info("%d %.3f %s", n * 1.5, ratio * n, typeof maybe);
}

report(3, 0.1, "abc");
report(-8, 1e21, "", 4);
