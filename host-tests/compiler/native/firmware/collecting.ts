// Collections while native code is running, with pointers to all kinds of things.

import { collectGarbage } from "purslane/system";
import { show } from "./show.ts";

class Vector {
  constructor(
    readonly x: number,
    readonly y = 0,
  ) {}
}

let journal = "";

/** @native */
function churn(bytes: Uint8Array, name: string, onRound: (round: number) => string) {
  const kept: Vector[] = [];
  const counts = new Map<string, number>();
  const made = new Uint8Array(bytes.length);
  let [at, left, right, wide] = [new Vector(0), "", "", 1n];
  // Each round drops several hundred bytes, so the whole is many times what memory holds.
  for (let round = 0; round < 3000; round++) {
    const label = onRound(round);
    at = new Vector((at.x + label.length) % 99, round & 7);
    if (round % 500 === 0) kept.push(at);
    counts.set(name + (round % 3), (counts.get(name + (round % 3)) ?? 0) + label.length);
    wide = (wide * 31n + BigInt(at.x)) & 0xffffffffffffn;
    made[round & 3] ^= bytes[round & 3]++ + [...label].length;
    if (round % 10 === 0) [left, right] = [left + label.at(-1), right + name[0]];
    if (round % 4 === 0) journal += label[0];
  }
  return [kept, [...counts], made, `${wide}`, left.slice(-9), right.length, journal.length, name];
}
show("collections during a call", () => {
  const bytes = Uint8Array.of(1, 2, 3, 4);
  const result = churn(bytes, ["n", 1].join(""), (round) => `r${round}`);
  return [result, bytes, new Uint8Array(40_000).length];
});

/** @native */
class Packet {
  body: Uint8Array = new Uint8Array(0);

  sum() {
    return this.body.reduce((sum, byte) => sum + byte, 0);
  }
}

/** @native */
function receive(read: (round: number) => Uint8Array, hand: (part: Uint8Array) => void) {
  const packets: Packet[] = [];
  let total = 0;
  for (let round = 0; round < 1500; round++) {
    const frame = read(round);
    const packet = new Packet();
    packet.body = (round & 1 ? frame : frame.slice()).subarray(2);
    hand(frame.subarray(1, 2 + (round & 63)));
    if (round % 300 < 2) packets.push(packet);
    total += new Uint8Array(300).fill(frame[0])[round & 255] + packet.body[0];
  }
  return { packets, total };
}
show("arrays that come and go", () => {
  const latest = new Packet();
  const { packets, total } = receive(
    (round) => new Uint8Array(128).fill(round),
    (part) => (latest.body = part),
  );
  collectGarbage();
  new Uint8Array(30_000).fill(9);
  return [total, latest.sum(), packets.map((packet) => packet.sum())];
});

/** @native */
function nest(depth: number, label: (depth: number) => string): string {
  const mine = label(depth);
  return depth > 0 ? nest(depth - 1, label) + mine : mine;
}
show("a string in each frame", () =>
  nest(20, (depth) => {
    for (let i = 0; i < 12; i++) new Uint8Array(1000).fill(i);
    return `${depth},`;
  }),
);
