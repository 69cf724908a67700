import type { ClientDefinition } from "../../core/rpc/definition.ts";
import { DeviceClient } from "../../core/rpc/device.pb.ts";
import { EchoServiceClient } from "../../core/rpc/echo.pb.ts";
import { LogsClient } from "./logs.pb.ts";
import { methodsOf, type RemoteMethod } from "./methods.ts";

/** Those of the built-in services and of these. A later service replaces its namesake. */
export function knownMethods(services: readonly ClientDefinition[]): RemoteMethod[] {
  const all = [EchoServiceClient, LogsClient, DeviceClient, ...services];
  return [...new Map(all.map((each) => [each.name, each])).values()].flatMap(methodsOf);
}
