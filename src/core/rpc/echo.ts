import { EchoService } from "./echo.pb.ts";
import { implement, type Service } from "./service.ts";

/** pw.rpc.EchoService. */
export const echoService: Service = implement(EchoService, { echo: (request) => request });
