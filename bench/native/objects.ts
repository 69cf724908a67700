// Jobs that make objects or use the engine's, as an application would write them.

class Vector {
  constructor(
    readonly x: number,
    readonly y: number,
  ) {}

  plus(other: Vector): Vector {
    return new Vector(this.x + other.x, this.y + other.y);
  }
}

/** @native */
function walk(steps: Uint8Array): number {
  let at = new Vector(0, 0);
  for (const step of steps) at = at.plus(new Vector(step & 3, step >> 6));
  return at.x + at.y;
}

/** @native */
function movingSum(samples: Uint8Array): number {
  const window: number[] = [];
  let sum = 0;
  for (const sample of samples) {
    window.push(sample);
    sum += sample - (window.length > 8 ? (window.shift() as number) : 0);
  }
  return sum;
}

/** @native */
function peaks(samples: Uint8Array): { at: number; level: number }[] {
  const found: { at: number; level: number }[] = [];
  samples.forEach((level, at) => level > 127 && found.push({ at, level }));
  return found;
}

let line = "";

/** @native */
function collect(bytes: Uint8Array): number {
  line = "";
  for (const byte of bytes) line += String.fromCharCode(32 + (byte & 63));
  return line.length;
}

/** @native */
function distinct(samples: Uint8Array): number {
  const counts = new Map<number, number>();
  for (const sample of samples) counts.set(sample >> 4, (counts.get(sample >> 4) ?? 0) + 1);
  return counts.size;
}

/** @native */
function visit(samples: Uint8Array, weigh: (sample: number) => number): number {
  let sum = 0;
  for (const sample of samples) sum += weigh(sample);
  return sum;
}

/** @native */
function hash(bytes: Uint8Array): number {
  let state = 0xcbf29ce484222325n;
  for (const byte of bytes) state = ((state ^ BigInt(byte)) * 0x100000001b3n) & 0xffffffffffffffffn;
  return Number(state >> 40n);
}

export const JOBS: Record<string, (data: Uint8Array) => number> = {
  "Two new instances": walk,
  "push and shift": movingSum,
  "A list of new records": (data) => peaks(data).length,
  "+= on a string in state": collect,
  "get and set of a Map": distinct,
  "An interpreted callback": (data) => visit(data, (sample) => sample >> 1),
  "A 64-bit hash in bigints": hash,
};
