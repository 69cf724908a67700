// What a script for bare-image.ts prints when Node runs it.
import { setImmediate } from "node:timers/promises";
import { runInNewContext } from "node:vm";

process.env.TZ = "UTC";

export async function outputInNode(source: string) {
  const lines: string[] = [];
  // Through UTF-8, as on the wire.
  const print = (...values) => lines.push(Buffer.from(values.map(String).join(" ")).toString());
  const $textOf = (units, count) => String.fromCharCode(...units.subarray(0, count));
  runInNewContext(`"use strict";${source}`, { print, $textOf, $collect() {} });
  await setImmediate();
  return lines;
}
