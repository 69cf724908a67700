// Text from a device must stay text: it may not move the cursor, recolour or reorder a line.
import picocolors from "picocolors";

// C0 (less tab and line feed), DEL and C1 controls; bidirectional controls; line separators.
const CONTROLS =
  // eslint-disable-next-line no-control-regex
  /[\x00-\x08\x0b-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]/;
const EVERY_CONTROL = new RegExp(CONTROLS, "g");

function hex(character: string, digits: number): string {
  return character.charCodeAt(0).toString(16).padStart(digits, "0");
}

/** Spells control characters out (`\x1b`, `\u202e`). Tabs and line feeds are kept. */
export function safeText(text: string): string {
  if (!CONTROLS.test(text)) return text;
  return text.replace(EVERY_CONTROL, (c) => (c < "\u0100" ? `\\x${hex(c, 2)}` : `\\u${hex(c, 4)}`));
}

/** `safeText` for text that must stay on one line. */
export function safeLine(text: string): string {
  return safeText(text).replaceAll("\n", "\\x0a");
}

/** JSON that parses to `value`, with the controls escaped that `JSON.stringify` lets through. */
export function safeJson(value: unknown, indent?: number): string {
  const json = JSON.stringify(value, null, indent);
  return CONTROLS.test(json) ? json.replace(EVERY_CONTROL, (c) => `\\u${hex(c, 4)}`) : json;
}

/** One line on standard error. */
export function warn(text: string): void {
  process.stderr.write(`purslane: ${safeLine(text)}\n`);
}

const warned = new Set<string>();

/** `warn`, for what is found each time that a file is read. */
export function warnOnce(text: string): void {
  if (!warned.has(text)) warn(text);
  warned.add(text);
}

/** An error's message on standard error. It may quote a file or a device, and have many lines. */
export function reportError({ message }: Error): void {
  process.stderr.write(`purslane: ${safeText(message.replaceAll("\r\n", "\n"))}\n`);
}

export type Colors = ReturnType<typeof picocolors.createColors>;

/** Colours for a terminal and none for a pipe, unless NO_COLOR or FORCE_COLOR says otherwise. */
export function colorsFor(stream: { isTTY?: boolean }, env = process.env): Colors {
  if (env.FORCE_COLOR) return picocolors.createColors(!["0", "false"].includes(env.FORCE_COLOR));
  return picocolors.createColors(!env.NO_COLOR && stream.isTTY === true && env.TERM !== "dumb");
}
