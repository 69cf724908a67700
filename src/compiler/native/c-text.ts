// Names and text that are safe in C, whatever the TypeScript held.

const RESERVED = new Set(
  (
    "asm auto bool break case char const continue default do double else enum extern false float " +
    "for goto if inline int linux long register restrict return self short signed sizeof static " +
    "struct switch true typedef typeof union unix unsigned void volatile while offsetof"
  ).split(" "),
);

/** Hands out each name once. */
export class Names {
  private readonly taken = new Set<string>();

  /** A name that is no keyword, macro or type, and none of `global`'s. */
  local(wish: string): string {
    const plain = plainName(wish);
    const mayClash = RESERVED.has(plain) || /^(pl_|[^a-z])|_t$/.test(plain);
    return this.unique(mayClash ? `v_${plain.replace(/_t$/, "_T")}` : plain);
  }

  /** Only globals hold a double underscore. */
  global(scope: string, wish: string): string {
    return this.unique(`${plainName(scope).replace(/^(?![A-Za-z])/, "m")}__${plainName(wish)}`);
  }

  private unique(base: string): string {
    let name = base;
    for (let count = 2; this.taken.has(name); count++) name = `${base}_${count}`;
    this.taken.add(name);
    return name;
  }
}

function plainName(wish: string): string {
  return wish.replace(/[^A-Za-z0-9]+/g, "_").replace(/^_|_$/g, "") || "unnamed";
}

/** As XS holds strings: each UTF-16 unit as UTF-8, with NUL as C0 80. */
function engineBytes(text: string): number[] {
  return text.split("").flatMap((character) => {
    const unit = character.charCodeAt(0);
    const tail = (shift: number): number => 0x80 | ((unit >> shift) & 0x3f);
    if (unit >= 0x800) return [0xe0 | (unit >> 12), tail(6), tail(0)];
    return unit >= 0x80 || unit === 0 ? [0xc0 | (unit >> 6), tail(0)] : [unit];
  });
}

/** The initializer of a `pl_text`. */
export function cText(text: string): string {
  return `{${cString(text)}, ${text.length}, ${engineBytes(text).length}}`;
}

export function cString(text: string): string {
  const bytes = engineBytes(text);
  const characters = bytes.map((byte) => {
    const character = String.fromCharCode(byte);
    return /[\w .,:;()[\]+=<>!-]/.test(character)
      ? character
      : `\\${byte.toString(8).padStart(3, "0")}`;
  });
  return `"${characters.join("")}"`;
}

/** A comment that `placeIn` can read back, whatever the path and the name hold. */
export function placeComment(path: string, line: number, name?: string): string {
  const text = JSON.stringify([`${path}:${line}`, ...(name === undefined ? [] : [name])]);
  return `// at ${text}`;
}

export function placeIn(line: string): readonly [place: string, name?: string] | undefined {
  const text = /^\s*\/\/ at (\[.*\])$/.exec(line)?.[1];
  return text === undefined ? undefined : (JSON.parse(text) as [string, string?]);
}

export function indent(lines: readonly string[]): string[] {
  return lines.map((line) => `  ${line}`);
}

/** Drops the parentheses around a whole expression, for places that need none. */
export function bare(code: string): string {
  if (!code.startsWith("(") || code.includes('"')) return code;
  let depth = 0;
  for (let i = 0; i < code.length; i++) {
    depth += code[i] === "(" ? 1 : code[i] === ")" ? -1 : 0;
    if (depth === 0) return i === code.length - 1 ? code.slice(1, -1) : code;
  }
  return code;
}

export function not(condition: string): string {
  return condition === "true" ? "false" : condition === "false" ? "true" : `(!${condition})`;
}

/** `a && b` or `a || b`, with constants folded so that dead code need not be lowered. */
export function logical(operator: "&&" | "||", a: string, b: string): string {
  const neutral = String(operator === "&&");
  if (a === neutral || b === neutral) return a === neutral ? b : a;
  return a === not(neutral) || b === not(neutral) ? not(neutral) : `(${a} ${operator} ${b})`;
}
