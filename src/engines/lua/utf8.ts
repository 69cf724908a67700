// Takes the place of core/utf8.ts: a Lua string is bytes already.

export { bytesOf as utf8Bytes } from "./bytes.ts";
