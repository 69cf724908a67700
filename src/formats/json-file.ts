import { readFileSync } from "node:fs";
import { messageOf, UserError } from "../base/errors.ts";
import { parseJson } from "../base/json.ts";
import { decodeTextFile } from "./tokens/text-encoding.ts";

/** @param what ends the error for a file that holds no object, as in "of settings". */
export function readJsonObject(path: string, what: string): object {
  let parsed: unknown;
  try {
    parsed = parseJson(decodeTextFile(readFileSync(path)));
  } catch (error) {
    throw new UserError(`${path}: ${messageOf(error)}`);
  }
  if (typeof parsed === "object" && parsed !== null && !Array.isArray(parsed)) return parsed;
  throw new UserError(`${path}: expected an object ${what}`);
}
