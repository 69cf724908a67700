// The objects that one program starts with: the built-ins that it can reach, and its own functions.
import type { BuiltinHeap } from "./builtin-heap.ts";
import type { Bytecode } from "./bytecode.ts";
import type { Selection } from "./select-builtins.ts";
import {
  Flag,
  Kind,
  objectIn,
  type HeapLayout,
  type HeapObject,
  type Slot,
  type Word,
} from "./slots.ts";
import type { PreparedFunction } from "./top-level.ts";

/** Among the engine's roots. A built-in global's index is the ID of its name. */
const GLOBAL_ROOT = 0;
const PROGRAM_ROOT = 2;
/** The roots before this one are the engine's state, not built-ins. */
const FIRST_BUILTIN_ROOT = 13;

const internal = (kind: number, id: number, value: Slot["value"]): Slot => ({
  kind,
  flag: Flag.Internal,
  id,
  value,
});
const reference = (id: number, flag: number, to: Word): Slot => ({
  kind: Kind.Reference,
  flag,
  id,
  value: [to, 0],
});

export function preparedHeap(
  builtins: BuiltinHeap,
  selection: Selection,
  bytecode: Bytecode,
): HeapLayout {
  const objects = builtins.objects.map((object) => ({ ...object }));
  const add = (object: HeapObject): number => objects.push(object) - 1;
  const idOf = (name: string): number => bytecode.names.lastIndexOf(name);
  const propertyOf = (object: Word, name: string): Word =>
    objects[objectIn(object) as number].slots.find(
      ({ id, flag }) => id === idOf(name) && !(flag & Flag.Internal),
    )?.value[0] ?? 0;
  const global = builtins.roots[GLOBAL_ROOT].value[0];
  const functionPrototype = propertyOf(propertyOf(global, "Function"), "prototype");
  const objectPrototype = propertyOf(propertyOf(global, "Object"), "prototype");
  const asyncPrototype = builtins.roots.find(({ family, value: [first] }) => {
    const object = objects[objectIn(first) ?? -1] as HeapObject | undefined;
    return (
      family === "Function" &&
      object?.flag === 0 &&
      objectIn(object.prototype) === objectIn(functionPrototype)
    );
  })?.value[0] as Word;

  const absent: Word = {
    object: add({
      flag: Flag.CanCall | Flag.CanConstruct,
      prototype: functionPrototype,
      slots: [
        internal(Kind.Callback, 0, [{ symbol: "pl_absent", offset: 0 }, 0]),
        internal(Kind.Home, 0, [0, 0]),
      ],
    }),
  };
  const roots = leaveOut(objects, builtins.roots, selection, absent, idOf("undefined"));
  // Its table would be written to. The script has pl_global_cache in its place.
  const globalObject = objects[objectIn(global) as number];
  globalObject.flag &= ~Flag.Exotic;
  globalObject.slots = globalObject.slots.filter(({ kind }) => kind !== Kind.Global);

  const home = internal(Kind.Home, 0, [0, builtins.roots[PROGRAM_ROOT].value[0]]);
  const scriptFunction = (
    offset: number,
    name?: string,
    prototype: Word = functionPrototype,
  ): HeapObject => {
    const id = name === undefined ? 0 : idOf(name);
    const code = internal(Kind.FixedCode, id, [{ symbol: "pl_bytecode", offset }, 0]);
    return { flag: Flag.CanCall, prototype, slots: [code, home] };
  };
  const addFunction = ({ name, code, kind }: PreparedFunction): number =>
    add(
      scriptFunction(
        code.offset + 1 + code.operand.length,
        name,
        kind === "async" ? asyncPrototype : undefined,
      ),
    );

  const first = bytecode.functions.map((fn) => {
    const index = addFunction(fn);
    if (fn.kind !== "constructor") return index;
    const constructor = reference(idOf("constructor"), Flag.DontEnum, { object: index });
    const prototype = {
      object: add({ flag: 0, prototype: objectPrototype, slots: [constructor] }),
    };
    objects[index].flag |= Flag.CanConstruct;
    objects[index].slots.push(
      reference(idOf("prototype"), Flag.DontDelete | Flag.DontEnum, prototype),
    );
    return index;
  });
  const fixed = [...bytecode.fixedFunctions.map(addFunction), add(scriptFunction(0))];
  // The getters and setters of built-ins are many, and no program has cause to change them.
  const sealed = new Set(
    [...roots, ...objects.flatMap(({ slots }) => slots)]
      .filter(({ kind }) => kind === Kind.Accessor)
      .flatMap(({ value }) =>
        value.filter((word) => word !== absent).flatMap((word) => objectIn(word) ?? []),
      ),
  );
  for (const index of sealed) objects[index].flag |= Flag.DontPatch;
  return { objects, first, fixed, roots, functionPrototype, sealed };
}

/** Points all that the script cannot reach at one function, which says so. Gives the new roots. */
function leaveOut(
  objects: HeapObject[],
  roots: BuiltinHeap["roots"],
  { hasFamily, standInFor }: Selection,
  absent: Word,
  undefinedRoot: number,
): Slot[] {
  const missing = new Set<number | undefined>();
  for (const { family, value } of roots.slice(FIRST_BUILTIN_ROOT)) {
    if (family && !hasFamily(family)) for (const word of value) missing.add(objectIn(word));
  }
  for (const [index, object] of objects.entries()) {
    const [code, ...rest] = object.slots;
    const callback = code?.kind === Kind.Callback ? code.value[0] : 0;
    const standIn =
      typeof callback === "object" && "symbol" in callback && standInFor(callback.symbol);
    if (!standIn) continue;
    // A constructor keeps its properties, since its prototype may be reached in other ways.
    if (standIn === "pl_absent" && rest.length === 1) missing.add(index);
    object.slots = [{ ...code, value: [{ symbol: standIn, offset: 0 }, 0] }, ...rest];
  }

  const replace = (word: Word): Word =>
    typeof word === "object" && missing.has(objectIn(word) ?? -1) ? absent : word;
  const replaceIn = (slot: Slot): Slot => ({
    ...slot,
    value: [replace(slot.value[0]), replace(slot.value[1])],
  });
  const isAbsent = ({ flag, value }: Slot): number =>
    Number(value[0] === absent && !(flag & Flag.Internal));
  for (const object of objects) {
    // Properties are searched in order, so those that the program uses come first.
    object.slots = object.slots.map(replaceIn).sort((a, b) => isAbsent(a) - isAbsent(b));
  }
  // The engine compares objects with some of these without looking at their kind.
  return roots.map((root, index) =>
    root.kind === Kind.Undefined && index >= FIRST_BUILTIN_ROOT && index !== undefinedRoot
      ? reference(0, 0, absent)
      : replaceIn(root),
  );
}
