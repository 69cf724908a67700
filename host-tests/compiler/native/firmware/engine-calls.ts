// What native code leaves to the engine: callbacks, built-ins, and values of no single type.
/* eslint-disable no-var -- as code that is ported has it */

import { show } from "./show.ts";

let depth = 0;

/** @native */
function visit(bytes: Uint8Array, each: (byte: number, at: number) => number, done?: () => void) {
  let text = "";
  for (let i = 0; i < bytes.length; i++) text += depth + each(bytes[i], i) + depth;
  done?.();
  return text;
}
show(
  "callbacks",
  () => visit(Uint8Array.of(1, 2), (byte) => (depth += byte) / 4),
  () => visit(Uint8Array.of(2, 3), (byte) => visit(new Uint8Array(byte), (_, at) => at).length),
  () =>
    visit(
      Uint8Array.of(1),
      () => JSON.parse("1"),
      () => {
        throw new Error("from a callback");
      },
    ).length,
);

interface Listener {
  on(event: string): void;
  off?(): void;
}

class Refused extends Error {
  constructor(readonly code: number) {
    super(`code ${code}`);
  }
}

/** @native */
function announce(listener: Listener, code: number) {
  listener.on(`E${code.toFixed(1).padStart(5)}`);
  listener.off?.();
  if (code < 0) throw new Refused(code);
}
const heard: string[] = [];
const listener = { on: (event: string) => void heard.push(event) };
show(
  "literal",
  () => [announce(listener, 2.25), heard],
  () => announce(listener, -1),
);

/** @native */
function tally(text: string, seen: Set<string>) {
  const counts = new Map<string, number>();
  const firsts: Record<string, number> = { gone: 1 };
  for (const [i, word] of text.trim().split(/\s+/).entries()) {
    counts.set(word, (counts.get(word) ?? 0) + 1);
    if (!(word in firsts)) firsts[word] = i;
  }
  delete firsts.gone;
  for (const [word, count] of counts) if (count > 1 && counts.delete("c")) seen.add(word);
  return { counts: [...counts], firsts, seen: Array.from(seen).sort().join("|") };
}
show("collections", () => tally(" b a  b c", new Set(["z"])));

/** @native */
class Slot<T> {
  private held: T | undefined;
  status: number | string | null | undefined = null;

  swap(item: T): T | undefined {
    const before = this.held;
    this.held = item;
    this.status = typeof item === "number" ? item * 2 : item ? `${item}` : undefined;
    return before;
  }
}
show("unions", () => {
  const slot = new Slot<unknown>();
  return [1.5, "a", [1, 2], null].map((item) => [slot.swap(item), slot.status]);
});

/** @native */
function winner(cells: ("x" | "o" | null)[], at: number) {
  return [cells[at] === cells[at + 1], cells[at + 1] === null, cells[at + 1] === undefined];
}
show("null and undefined", () => [winner(["x", null], 0), winner(["x", null], 1)]);

let seed = 42n;

/** @native */
function nextRandom() {
  seed = (seed * 6364136223846793005n + 1n) & 0xffffffffffffffffn;
  seed ^= seed >> 33n;
  return seed > 1n << 63n ? -1 : Number(seed >> 40n);
}
show("bigint", () => [nextRandom(), nextRandom(), nextRandom(), `${seed}`]);

const { abs, sqrt } = Math;

/** @native */
function ported(values: number[], text: string) {
  for (var i = 0, sum = +text; i < values.length; i++) sum += abs(values[i]);
  for (var i = 0; i < 2; i++) sum = sqrt(sum);
  const [best] = values.map(Math.abs).filter((value) => value > 5);
  return [sum, i, best ?? "none"];
}
show("ported", () => [ported([-9, 3], "4"), ported([], "0x10")]);
