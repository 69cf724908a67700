// pigweedjs's `pw_tokenizer`, on Purslane's detokenizer.
import type { TokenDatabase } from "../../../formats/tokens/database.ts";
import { Detokenizer as FullDetokenizer } from "../detokenizer.ts";
import { parseFormat } from "../../../formats/tokens/format.ts";
import { formatEncoded } from "../printf.ts";
import type { Frame } from "./hdlc.ts";

export class Detokenizer {
  private readonly detokenizer: FullDetokenizer;

  constructor(database: string | Uint8Array | TokenDatabase) {
    this.detokenizer = new FullDetokenizer(database);
  }

  /** Decodes a frame that holds a binary message. */
  detokenize(frame: Pick<Frame, "data">): string {
    return this.detokenizeUint8Array(frame.data);
  }

  /** Text comes back as text, and a message with an unknown token as prefixed Base64. */
  detokenizeUint8Array(data: Uint8Array): string {
    return this.detokenizer.decodeOptionallyTokenized(data);
  }

  /**
   * Decodes a frame that holds text with Base64 messages in it.
   * @param maxRecursion how deep to follow tokens within those messages.
   */
  detokenizeBase64(frame: Pick<Frame, "data">, maxRecursion = Infinity): string {
    return this.detokenizer.detokenizeText(new TextDecoder().decode(frame.data), maxRecursion + 1);
  }
}

export class PrintfDecoder {
  /** Formats encoded arguments. */
  decode(format: string, args: Uint8Array): string {
    return formatEncoded(parseFormat(format), args, 0, args.length).pieces.join("");
  }
}
