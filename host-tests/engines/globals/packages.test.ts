// Packages from npm, as they are published, on the emulated Pico and in Node.
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { PACKAGE_ROOT } from "../../../src/base/package-root.ts";
import { printedByBoth } from "../../support/against-node.ts";
import { scratchFolder } from "../../support/scratch.ts";

/** Several share an image, as many as fit in RAM together. */
const PROGRAMS = {
  "cborg, @msgpack/msgpack, crc-32 and @noble/hashes": `
    import * as cbor from "cborg";
    import * as msgpack from "@msgpack/msgpack";
    import crc from "crc-32";
    import { sha256 } from "@noble/hashes/sha2.js";
    const reading = { id: 70000, celsius: -21.5, place: "Küche 😀".repeat(30), raw: Uint8Array.of(1, 2), ok: [true, null] };
    for (const { encode, decode } of [cbor, msgpack]) {
      const bytes = encode(reading);
      const { place, ...rest } = decode(bytes) as typeof reading;
      console.log(bytes.length, crc.buf(bytes), place === reading.place, { ...rest, raw: [...rest.raw] });
    }
    console.log(cbor.decode(cbor.encode(2n ** 60n)), msgpack.decode(msgpack.encode(new Date(1e12))));
    console.log(sha256(new TextEncoder().encode("abc")).join());`,

  "xstate, mitt and eventemitter3": `
    import { assign, createActor, createMachine, fromPromise, log, toPromise } from "xstate";
    import mitt from "mitt";
    import { EventEmitter } from "eventemitter3";
    const pump = createMachine({
      context: { litres: 0 },
      initial: "idle",
      states: {
        idle: { on: { START: "priming" } },
        priming: { entry: log("priming"), after: { 20: "pumping" } },
        pumping: {
          invoke: { src: fromPromise(async () => 5), onDone: { target: "full", actions: assign({ litres: ({ event }) => event.output }) } },
        },
        full: { type: "final" },
      },
    });
    const [bus, emitter] = [(mitt as any)(), new EventEmitter()];
    bus.on("*", (type: string, litres: number) => emitter.emit("change", type, litres));
    emitter.on("change", console.log);
    const actor = createActor(pump);
    actor.subscribe(({ value, context }) => bus.emit(value, context.litres));
    actor.start().send({ type: "START" });
    await toPromise(actor);`,

  "lodash-es": `
    // @ts-expect-error It has no types.
    import { camelCase, chunk, cloneDeep, debounce, get, groupBy, isEqual, merge, sortBy, uniq } from "lodash-es";
    const parts = [{ kind: "led", pin: 25 }, { kind: "key", pin: 3 }, { kind: "led", pin: 7 }];
    console.log(groupBy(sortBy(parts, "pin"), "kind"), chunk(uniq([1, 2, 2, 3]), 2), camelCase("low battery"));
    const deep = { when: new Date(5), names: new Map([[1, [2]]]), bytes: Uint8Array.of(1) };
    console.log(isEqual(cloneDeep(deep), deep), get(merge({ a: [{ b: 1 }] }, { a: [{ c: 2 }] }), "a[0]"));
    await new Promise((resolve) => { const once = debounce(resolve, 10); once(1); once(2); }).then(console.log);`,

  "immer and valibot": `
    import { produce } from "immer";
    import * as v from "valibot";
    const before = { limits: { low: 1 }, log: [0] };
    const after = produce(before, (draft) => void draft.log.push(1));
    console.log(after, after.limits === before.limits);
    const Settings = v.object({ name: v.pipe(v.string(), v.minLength(2)), port: v.optional(v.number(), 80) });
    console.log(v.parse(Settings, { name: "pico" }), v.safeParse(Settings, { name: 1 }).issues?.[0].message);`,
};

for (const [names, source] of Object.entries(PROGRAMS)) {
  test(`${names}: as in Node, with no polyfill`, async () => {
    const folder = scratchFolder({
      "package.json": '{ "type": "module" }',
      "main.ts": `${source}\nconsole.log("done");`,
    });
    symlinkSync(join(PACKAGE_ROOT, "node_modules"), join(folder, "node_modules"), "junction");
    const { node, device, firmware } = await printedByBoth(folder);
    assert.fixture(device, node);
    assert.equal(firmware.warnings, []);
  });
}

test.run();
