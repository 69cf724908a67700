import { readFileSync } from "node:fs";
import { parseDebugInfo, type DebugInfo } from "./debug-info.ts";

export function loadDebugInfo(path: string): DebugInfo {
  return parseDebugInfo(path, () => readFileSync(path, "utf8"));
}
