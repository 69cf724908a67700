// Nothing reachable from here may need Node: this entry point also runs in a browser.

export { TokenDatabase, type TokenEntry } from "../../formats/tokens/database.ts";
export {
  Detokenizer,
  type Detokenized,
  type DetokenizerOptions,
} from "../../host/tokens/detokenizer.ts";
export type { DecodedLog } from "../../host/tokens/log-format.ts";
export { parseDatabase } from "../../formats/tokens/parse-database.ts";
export { formatCsv } from "../../formats/tokens/csv.ts";
export { formatBinary } from "../../formats/tokens/binary.ts";
export { guessArguments, type Guess, type GuessOptions } from "../../host/tokens/guess.ts";
export { FrameAndTextDecoder, type StreamPiece } from "../../host/monitor/frames-and-text.ts";
export * as pw_hdlc from "../../host/tokens/pigweedjs/hdlc.ts";
export * as pw_tokenizer from "../../host/tokens/pigweedjs/tokenizer.ts";
