// Sends text that may not fit in one log.

import { MAX_STRING_BYTES } from "../../core/message.ts";
import { characterStart, decodeText, encodeText } from "../../core/text.ts";
import { flushLogs } from "../shared/log-output.ts";

/** What all the strings of one log can hold, with a margin for their sizes. */
const BYTES_IN_A_LOG = 276;
const NEWLINE = 10;

/** An encoder of logs, which takes a token and two strings for each text. */
type Send = (token: number, ...strings: string[]) => void;

/**
 * Moves as much of `bytes` into two more `strings` as `room` allows, in whole lines if it can.
 * @returns the rest.
 */
function take(bytes: Uint8Array, room: number, strings: string[]): Uint8Array {
  const middle = characterStart(bytes, MAX_STRING_BYTES);
  const most = middle + MAX_STRING_BYTES < room ? middle + MAX_STRING_BYTES : room;
  let end = bytes.length;
  let next = end;
  if (end > most) {
    for (end = most; end > 0 && bytes[end] !== NEWLINE;) end--;
    next = end > 0 ? end + 1 : (end = characterStart(bytes, most));
  }
  const split = middle < end ? middle : end;
  strings.push(decodeText(bytes, 0, split), decodeText(bytes, split, end));
  return bytes.subarray(next);
}

/** What does not fit follows in logs of `bareToken`, whose format has no text of its own. */
export function sendTexts(send: Send, token: number, bareToken: number, ...texts: string[]): void {
  const strings: string[] = [];
  const rests: Uint8Array[] = [];
  let room = BYTES_IN_A_LOG;
  for (const text of texts) {
    const bytes = encodeText(text);
    if (bytes.length <= MAX_STRING_BYTES && bytes.length <= room) {
      strings.push(text, "");
      room -= bytes.length;
    } else {
      const rest = take(bytes, room, strings);
      const taken = bytes.length - rest.length;
      room = taken < room ? room - taken : 0;
      rests.push(rest);
    }
  }
  send(token, ...strings);

  for (let rest of rests) {
    while (rest.length > 0) {
      const more: string[] = [];
      rest = take(rest, BYTES_IN_A_LOG, more);
      while (more.length < strings.length) more.push("");
      // The queue would otherwise drop the middle of a large object.
      flushLogs();
      send(bareToken, ...more);
    }
  }
}
