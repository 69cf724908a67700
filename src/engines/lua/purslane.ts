// What `require("purslane")` gives.

import { statusName as nameOfStatus } from "../../core/status.ts";
import { checkInteger } from "./checks.ts";

export * as hdlc from "./hdlc.ts";
export { logger } from "./logger.ts";
export * as tokenizer from "./tokenizer.ts";

export function statusName(status: number): string {
  status = checkInteger("statusName: status", status);
  return nameOfStatus(status);
}
