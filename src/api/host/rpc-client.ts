export type { Init } from "../../core/rpc/definition.ts";
export { DeviceClient, type DeviceStatus } from "../../core/rpc/device.pb.ts";
export { EchoServiceClient } from "../../core/rpc/echo.pb.ts";
export { Status } from "../../core/status.ts";
export type { CallOptions } from "../../host/rpc/call.ts";
export {
  RpcClient,
  type Requests,
  type Responses,
  type ServiceStub,
} from "../../host/rpc/client.ts";
export type { RpcClientCounters, RpcClientOptions } from "../../host/rpc/connection.ts";
export { RpcError } from "../../host/rpc/error.ts";
export { LogsClient, type LogEntries, type LogEntry } from "../../host/rpc/logs.pb.ts";
export type { Link } from "../../base/link.ts";
export { openSerial } from "../../host/serial/serial-link.ts";
export { openTcp } from "../../host/serial/tcp-link.ts";
