// Undoes or detects what editors do to a database's strings. A token is usually its string's hash,
// so it tells what the string was.
import { formatToken, type TokenEntry } from "./database.ts";
import { isMaskedTokenOf, isTokenOf } from "./hashes.ts";

/** Up to this many line ends in one string, every mix of LF and CRLF is tried. */
const MAX_MIXED_LINE_ENDS = 4;

/** Spaces at an end, line ends, and characters that normalizing could change. */
const MAY_BE_EDITED = /^\s|\s$|[^ -~■♦]/;

/** Spaces may belong to a string, so they change only where the token proves an editor's hand. */
export function restoreText({ token, text }: TokenEntry, hasCrlfRows: boolean): string {
  if (!MAY_BE_EDITED.test(text)) return text;
  const unpadded = text.replace(/^ /, "");
  const repairs = [text.trim(), unpadded, text.replaceAll("\xa0", " "), text.normalize()];
  const repair = repairs.find((repair) => repair !== text && isTokenOf(token, repair));
  if (repair && !isTokenOf(token, text)) return repair;
  return restoreLineEnds(token, text, hasCrlfRows);
}

/** Converting a file's line ends converts those within its strings too. */
function restoreLineEnds(token: number, text: string, hasCrlfRows: boolean): string {
  if (!/[\r\n]/.test(text) || isTokenOf(token, text)) return text;
  const withLf = hasCrlfRows ? text.replaceAll("\r\n", "\n") : text;
  const spellings = [withLf, text, ...lineEndMixes(text.split(/\r{0,2}\n|\r/))];
  return (
    spellings.find((spelling) => isTokenOf(token, spelling)) ??
    (isMaskedTokenOf(token, text) ? text : withLf)
  );
}

function lineEndMixes(lines: string[]): string[] {
  if (lines.length - 1 > MAX_MIXED_LINE_ENDS) return [lines.join("\n"), lines.join("\r\n")];
  return lines
    .slice(1)
    .reduce(
      (heads, line) => heads.flatMap((head) => [`${head}\n${line}`, `${head}\r\n${line}`]),
      [lines[0]],
    );
}

/** Why the string cannot be the one that was tokenized, if it shows known damage. */
export function findSpreadsheetDamage(token: number, text: string): string | undefined {
  const cause = /^(#NAME\?|#VALUE!|#REF!|#ERROR!|Err:5\d\d)$/.test(text)
    ? `a spreadsheet took the string for a formula and left ${text}; import that column as text`
    : /^(\?msg\?|â–.msg)/.test(text)
      ? "the string's ■ and ♦ were lost in a code page; restore the file and save it as UTF-8"
      : undefined;
  return cause && !isTokenOf(token, text) ? cause : undefined;
}

/** What a spreadsheet writes for a cell that it took for a value or a formula. */
const CONVERTED = [
  // Numbers, percentages, amounts, times, and dates in digits
  /^[-+(]?\p{Sc}? ?\d[\d\s.,:/'-]*(E[+-]\d+|[AP]M|%|\p{Sc})?\)?$/u,
  // Dates with a month's name: 02-Jan, 2. Jan., Mar-24
  /^(\d\d?\.?[- ]\p{L}{3,5}\.?([- ]\d{2,4})?|\p{L}{3,5}\.?[- ]\d\d)$/u,
  /^(TRUE|FALSE|WAHR|FALSCH|VRAI|FAUX|VERDADERO|FALSO|VERO|#[A-Z/0]+[!?]?)$/,
];
/** An enum's tokens are its values, which are no hashes. */
const LARGEST_ENUM_VALUE = 0xffff;

/** A warning, if the string is gone or has become a value. What it was cannot be worked out. */
export function findConversion({ token, text }: TokenEntry): string | undefined {
  if (token <= LARGEST_ENUM_VALUE) return undefined;
  if (text === "") return `token ${formatToken(token)} has no string; a column may be missing`;
  if (!CONVERTED.some((form) => form.test(text)) || isMaskedTokenOf(token, text)) return undefined;
  return (
    `${JSON.stringify(text.slice(0, 40))} does not hash to its token ${formatToken(token)}; a spreadsheet may ` +
    "have taken the string for a number, date or formula, so import that column as text"
  );
}
