// JSON with the line of each fault. JSON.parse gives a position for only some, and each engine in
// words of its own.
import { UserError } from "./errors.ts";

const SPACE = /[ \t\r\n]*/y;
const WORD = /-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?|true|false|null/y;
// eslint-disable-next-line no-control-regex
const STRING_STOP = /["\\\x00-\x1f]/g;
const ESCAPE = /\\(["\\/bfnrt]|u[\da-fA-F]{4})/y;
const QUOTED_LENGTH = 20;

/** Told where each value begins; the outermost has depth 0. */
type OnValue = (offset: number, depth: number) => void;

export function lineAt(text: string, offset: number): number {
  let line = 1;
  for (const breaks = /\r\n?|\n/g; breaks.test(text) && breaks.lastIndex <= offset;) line++;
  return line;
}

class Scanner {
  private at = 0;

  constructor(private readonly text: string) {}

  scan(onValue?: OnValue): void {
    const closers: string[] = [];
    do {
      if (closers.at(-1) === "}") this.key();
      this.skip(SPACE);
      onValue?.(this.at, closers.length);
      const closer = this.take("[") ? "]" : this.take("{") ? "}" : undefined;
      if (closer && !this.take(closer)) {
        closers.push(closer);
        continue;
      }
      if (!closer && !this.string() && !this.skip(WORD)) this.fail("a value");
      while (closers.length > 0 && !this.take(",")) {
        if (!this.take(closers.at(-1) as string)) this.fail(`a comma or ${closers.at(-1)}`);
        closers.pop();
      }
    } while (closers.length > 0);
    this.skip(SPACE);
    if (this.at < this.text.length) this.fail("the end");
  }

  private key(): void {
    if (!this.string()) this.fail("a name in double quotes");
    if (!this.take(":")) this.fail("a colon");
  }

  private string(): boolean {
    if (!this.take('"')) return false;
    do {
      STRING_STOP.lastIndex = this.at;
      this.at = STRING_STOP.exec(this.text)?.index ?? this.text.length;
    } while (this.skip(ESCAPE));
    if (this.text[this.at] === "\\") this.fail("an escape such as \\\\ or \\n");
    if (this.text[this.at] !== '"') this.fail("the string's closing quote");
    this.at++;
    return true;
  }

  private take(character: string): boolean {
    this.skip(SPACE);
    return this.text[this.at] === character && ++this.at > 0;
  }

  private skip(pattern: RegExp): boolean {
    pattern.lastIndex = this.at;
    return pattern.test(this.text) && (this.at = pattern.lastIndex) >= 0;
  }

  private fail(expected: string): never {
    const { text, at } = this;
    const [rest] = text.slice(at, at + QUOTED_LENGTH).split(/[\r\n]/);
    const found = rest || (at < text.length ? "the end of the line" : "the end of the text");
    const line = lineAt(text, Math.min(at, text.trimEnd().length));
    throw new UserError(`line ${line}: not valid JSON: expected ${expected}, but found ${found}`);
  }
}

/** @throws UserError with the line of the first fault, if there is one. */
export function scanJson(text: string, onValue?: OnValue): void {
  new Scanner(text).scan(onValue);
}

/** `JSON.parse`, with a byte-order mark forgiven and a `UserError` that has the line. */
export function parseJson(text: string): unknown {
  const json = text.replace(/^\ufeff/, "");
  try {
    return JSON.parse(json);
  } catch (error) {
    scanJson(json);
    throw error;
  }
}
