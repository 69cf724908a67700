// Samples an emulated board into a tree of calls.
import type { CallStack } from "../../emulator/rp2040/call-stack.ts";
import type { PicoMachine } from "../../emulator/rp2040/pico-machine.ts";
import type { Place, PlaceFinder } from "./places.ts";

/** A prime, so that no loop's period is likely to keep in step with it. */
export const CYCLES_PER_SAMPLE = 499;
/** The order of what comes later is not kept, so that a long run takes bounded memory. */
const MAX_TIMELINE = 1_000_000;
const COLLECTOR = /^(fxCollect|pl_after_collect)/;

/** What the chip is doing. "engine" is start-up, and the event loop between callbacks. */
export type Activity = "interpreted" | "native" | "engine" | "collections" | "interrupts" | "sleep";

export class CallNode {
  readonly children = new Map<unknown, CallNode>();
  /** Spent here, and not in a child. */
  cycles = 0;
  /** Of that, what the timeline had no room for. */
  unorderedUs = 0;

  /** @param label an activity or a function of the engine, where there is no place. */
  constructor(
    readonly label: Place | string,
    readonly activity: Activity,
  ) {}

  child(label: Place | string, activity: Activity): CallNode {
    let child = this.children.get(label);
    if (!child) this.children.set(label, (child = new CallNode(label, activity)));
    return child;
  }

  /** Each node under this one, with the places that lead to it, innermost first. */
  *walk(outer: readonly Place[] = []): Generator<[CallNode, readonly Place[]]> {
    const places = typeof this.label === "string" ? outer : [this.label, ...outer];
    yield [this, places];
    for (const child of this.children.values()) yield* child.walk(places);
  }
}

export class Profiler {
  readonly root = new CallNode("(root)", "engine");
  /** Each node that ran, and for how many microseconds. */
  readonly timeline: { readonly node: CallNode; us: number }[] = [];
  private readonly stopSampling: () => void;
  private sleptCycles = 0;
  private lastUs = 0;

  constructor(
    private readonly machine: PicoMachine,
    private readonly finder: PlaceFinder,
  ) {
    this.stopSampling = machine.samplePc(CYCLES_PER_SAMPLE, () =>
      this.count(this.nodeOf(finder.stacks.read())),
    );
  }

  stop(): void {
    this.stopSampling();
    this.count(undefined);
  }

  private nodeOf(stack: CallStack): CallNode {
    const { root, finder } = this;
    const { machine, isInHandler } = stack;
    if (!isInHandler && machine.some(({ name }) => COLLECTOR.test(name))) {
      return root.child("(garbage collector)", "collections");
    }
    const places = finder.placesOf(stack);
    let node = isInHandler
      ? root.child("(interrupts)", "interrupts")
      : places.length > 0
        ? root
        : root.child("(program)", "engine");
    for (const place of places.reverse()) {
      node = node.child(
        place,
        isInHandler ? "interrupts" : place.isNative ? "native" : "interpreted",
      );
    }
    // What that function has called in the engine or the C library.
    const callerAt = machine.findIndex(({ address }) => finder.isNative(address));
    const helper = machine[(callerAt < 0 ? machine.length - 1 : callerAt) - 1];
    return helper ? node.child(helper.name, node.activity) : node;
  }

  /** Shares the time since the last sample between sleep and `node`. */
  private count(node: CallNode | undefined): void {
    const { cycles, busyCycles, timeUs } = this.machine;
    const asleep = cycles - busyCycles - this.sleptCycles;
    const awake = node ? CYCLES_PER_SAMPLE : 0;
    const usPerCycle = (timeUs - this.lastUs) / (asleep + awake);
    this.sleptCycles += asleep;
    this.lastUs = timeUs;
    if (asleep > 0) this.add(this.root.child("(idle)", "sleep"), asleep, usPerCycle);
    if (node) this.add(node, awake, usPerCycle);
  }

  private add(node: CallNode, cycles: number, usPerCycle: number): void {
    const us = cycles * usPerCycle;
    const last = this.timeline.at(-1);
    node.cycles += cycles;
    if (last?.node === node) last.us += us;
    else if (this.timeline.length < MAX_TIMELINE) this.timeline.push({ node, us });
    else node.unorderedUs += us;
  }
}
