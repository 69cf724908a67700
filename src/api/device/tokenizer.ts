export {
  prefixedBase64Decode,
  prefixedBase64Encode,
  prefixedBase64Size,
} from "../../core/base64.ts";
export { tokenHash } from "../../core/token-hash.ts";
export {
  tokenize,
  tokenizeToBuffer,
  type FormatArgument,
  type TokenOptions,
} from "../../core/tokenize.ts";
