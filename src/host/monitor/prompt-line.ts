// The terminal's last line, while it shows text from the device that has no line end yet.

const DEFAULT_COLUMNS = 80;
const TAB_COLUMNS = 8;
const WIDE =
  /[\p{Script=Han}\p{Script=Hiragana}\p{Script=Katakana}\p{Script=Hangul}\p{Emoji_Presentation}]/u;

/** What a terminal would show of a line in which a shell has rubbed characters out. */
export function withBackspacesApplied(text: string): string {
  if (!text.includes("\b")) return text;
  const cells: string[] = [];
  let cursor = 0;
  for (const character of text) {
    if (character === "\b") cursor = Math.max(0, cursor - 1);
    else cells[cursor++] = character;
  }
  return cells.slice(0, cursor).join("") + cells.slice(cursor).join("").trimEnd();
}

function widthOf(text: string): number {
  let width = 0;
  for (const character of text) {
    if (character === "\t") width += TAB_COLUMNS - (width % TAB_COLUMNS);
    else if (!/\p{M}/u.test(character)) width += WIDE.test(character) ? 2 : 1;
  }
  return width;
}

export class PromptLine {
  private shown = "";

  constructor(private readonly terminal: { columns?: number }) {}

  /** What to write so that the line shows `text`, which holds no control characters. */
  update(text: string): string {
    const change = text.startsWith(this.shown)
      ? text.slice(this.shown.length)
      : this.erasure() + text;
    this.shown = text;
    return change;
  }

  /** What to write so that `line` takes its place, and the cursor moves on. */
  replace(line: string): string {
    const isSame = line === this.shown.trimEnd();
    const change = isSame ? "" : this.update(line);
    this.shown = "";
    return `${change}\n`;
  }

  private erasure(): string {
    const columns = this.terminal.columns || DEFAULT_COLUMNS;
    const wraps = Math.floor((widthOf(this.shown) - 1) / columns);
    return `\r${wraps > 0 ? `\x1b[${wraps}A` : ""}\x1b[J`;
  }
}
