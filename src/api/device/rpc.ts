export {
  fixedMtu,
  FixedMtuChannelOutput,
  HdlcChannelOutput,
  type Channel,
  type ChannelOutput,
  type FixedMtu,
  type FrameWriter,
} from "../../core/rpc/channel.ts";
export type { Init } from "../../core/rpc/definition.ts";
export { echoService } from "../../core/rpc/echo.ts";
export type { RpcCounters } from "../../core/rpc/port.ts";
export type { RpcServer, RpcServerOptions } from "../../core/rpc/server.ts";
export {
  implement,
  type Handlers,
  type ServerCall,
  type ServerReader,
  type ServerReaderWriter,
  type ServerWriter,
  type Service,
} from "../../core/rpc/service.ts";
export { createRpcServer, serveRpc } from "../../engines/shared/rpc-console.ts";
export { deviceService } from "../../engines/shared/rpc-device.ts";
export { logService } from "../../engines/shared/rpc-logs.ts";
