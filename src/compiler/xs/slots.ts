// XS's objects as data, and as assembly that puts them in an image (see port/prepared.c).

export const SLOT_BYTES = 16;

/** As xsAll.h numbers them. */
export const Kind = {
  Undefined: 0,
  Null: 1,
  Boolean: 2,
  Integer: 3,
  Number: 4,
  String: 5,
  FixedString: 6,
  Symbol: 7,
  Reference: 10,
  Instance: 13,
  Array: 16,
  Callback: 18,
  FixedCode: 20,
  Global: 25,
  Program: 29,
  TypedArray: 34,
  Accessor: 38,
  Home: 42,
  List: 45,
} as const;

export const Flag = {
  Exotic: 1,
  CanCall: 2,
  CanConstruct: 4,
  DontPatch: 16,
  Internal: 1,
  DontDelete: 2,
  DontEnum: 4,
  Mark: 128,
} as const;

export type Word =
  | number
  | { readonly object: number }
  | { readonly bytes: readonly number[] }
  | { readonly symbol: string; readonly offset: number };

export interface Slot {
  readonly kind: number;
  readonly flag: number;
  readonly id: number;
  readonly value: readonly [Word, Word];
}

export interface HeapObject {
  flag: number;
  prototype: Word;
  slots: Slot[];
}

export const objectIn = (word: Word): number | undefined =>
  typeof word === "object" && "object" in word ? word.object : undefined;

export interface HeapLayout {
  readonly objects: readonly HeapObject[];
  /** Indexes of the objects that start pl_objects, in RAM. All that they lead to follows them. */
  readonly first: readonly number[];
  /** Indexes of pl_fixed_objects, in flash. The last is pl_script_function. */
  readonly fixed: readonly number[];
  readonly roots: readonly Slot[];
  readonly functionPrototype: Word;
  /** Indexes of more objects that stay in flash, if anything leads to them. */
  readonly sealed: ReadonlySet<number>;
}

export function heapAssembly({
  objects,
  first,
  fixed,
  roots,
  functionPrototype,
  sealed,
}: HeapLayout): string[] {
  const [inRam, inFlash] = [new Set(first), new Set<number>()];
  /** The label of each piece of flash by its content, so that equal lists share their ends. */
  const labels = new Map<string, string>();
  const labelled = (content: string): string => {
    if (!labels.has(content)) labels.set(content, `.Lpiece${labels.size}`);
    return labels.get(content) as string;
  };
  const word = (value: Word): string => {
    if (typeof value === "number") return String(value);
    if ("bytes" in value) return labelled(`.byte ${value.bytes.join()}`);
    if ("symbol" in value) return `${value.symbol}+${value.offset}`;
    (sealed.has(value.object) ? inFlash : inRam).add(value.object);
    return `.Lobject${value.object}`;
  };
  const slotText = (next: string, { kind, flag, id, value }: Slot): string =>
    `.word ${next},${(kind | ((flag | Flag.Mark) << 8) | (id << 16)) >>> 0},${value.map(word).join()}`;
  // Nothing looks at the last word of these, so the next slot can start there.
  const listedText = (next: string, slot: Slot): string =>
    slotText(next, slot).replace(
      slot.kind <= Kind.Reference && slot.kind !== Kind.Number ? /,0$/ : /$/,
      "",
    );
  const objectText = (index: number): string => {
    const { flag, prototype, slots } = objects[index];
    const list = slots.reduceRight((next, slot) => labelled(listedText(next, slot)), "0");
    return `.Lobject${index}: ${slotText(list, { kind: Kind.Instance, flag, id: 0, value: [0, prototype] })}`;
  };

  const rootLines = roots.map((root) => slotText("0", root)).reverse();
  const fixedLines = fixed.map(objectText);
  const ramLines: string[] = [];
  for (const index of inRam) ramLines.push(objectText(index));
  const sealedLines = [...inFlash].map(objectText);
  const pieces = (directive: string): string[] =>
    [...labels].flatMap(([content, label]) =>
      content.startsWith(directive) ? `${label}: ${content}` : [],
    );
  const global = (name: string): string => `.global ${name}; ${name}:`;
  return [
    '.pushsection .data.pl_objects,"aw"; .balign 4',
    ...[global("pl_objects"), ...ramLines, ".size pl_objects, . - pl_objects", ".popsection"],
    `.global pl_function_prototype; .set pl_function_prototype, ${word(functionPrototype)}`,
    '.pushsection .pl_objects,"a"; .balign 4',
    ...[global("pl_object_count"), `.word ${ramLines.length}`],
    ...[
      ...rootLines,
      global("pl_roots_end"),
      global("pl_fixed_objects"),
      ...fixedLines.slice(0, -1),
    ],
    ...[global("pl_script_function"), ...fixedLines.slice(-1), ...sealedLines],
    ...[...pieces(".word"), ...pieces(".byte"), ".popsection"],
  ];
}
