import type { Method } from "protobufjs";
import type { MethodKind } from "../core/rpc/definition.ts";

/** What TypeScript calls a method at both ends: `GetStatus` is `getStatus`, `LEDOn` is `ledOn`. */
export function handlerName(methodName: string): string {
  return methodName.replace(/^[A-Z]+(?![a-z])|^[A-Z]/, (capitals) => capitals.toLowerCase());
}

export function kindOf({ requestStream, responseStream }: Method): MethodKind {
  if (requestStream) return responseStream ? "bidirectional" : "clientStream";
  return responseStream ? "serverStream" : "unary";
}
