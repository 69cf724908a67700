// The 32-bit word that pw_log_tokenized hands to a log handler, at its default field widths.
import type { Detokenizer } from "../tokens/detokenizer.ts";
import { levelOfNumber, type LogRecord } from "../../formats/records.ts";

export const METADATA_BYTES = 4;
const MODULE_DOMAIN = "pw_log_module_names";

export interface Metadata {
  level: number;
  /** 0 for a line above 2047. */
  line: number;
  flags: number;
  moduleToken: number;
}

export function parseMetadata(word: number): Metadata {
  return {
    level: word & 0x7,
    line: (word >>> 3) & 0x7ff,
    flags: (word >>> 14) & 0x3,
    moduleToken: word >>> 16,
  };
}

/** What the word adds to a log. */
export function describeMetadata(word: number, detokenizer: Detokenizer): Partial<LogRecord> {
  const metadata = parseMetadata(word);
  const level = levelOfNumber(metadata.level);
  const modules = detokenizer.lookup(metadata.moduleToken, MODULE_DOMAIN);
  return {
    ...(level && { level }),
    ...(modules.length === 1 && modules[0].text !== "" && { module: modules[0].text }),
    ...(metadata.line > 0 && { line: metadata.line }),
  };
}
