import type { ClientDefinition, Init, MethodType, MethodTypes } from "../../core/rpc/definition.ts";
import type { Link } from "../../base/link.ts";
import type { CallOptions } from "./call.ts";
import { Connection, type RpcClientCounters, type RpcClientOptions } from "./connection.ts";
import { decodeMessage, encodeMessage } from "./messages.ts";
import { methodsOf, type RemoteMethod } from "./methods.ts";

export type Requests<Request> = Iterable<Init<Request>> | AsyncIterable<Init<Request>>;
/** The call starts with the iteration, and leaving it early cancels the call. */
export type Responses<Response> = AsyncGenerator<Response, void, undefined>;

type MethodStub<Method extends MethodType, In = Method["request"], Out = Method["response"]> = {
  unary: (request?: Init<In>, options?: CallOptions) => Promise<Out>;
  serverStream: (request?: Init<In>, options?: CallOptions) => Responses<Out>;
  clientStream: (requests: Requests<In>, options?: CallOptions) => Promise<Out>;
  bidirectional: (requests: Requests<In>, options?: CallOptions) => Responses<Out>;
}[Method["kind"]];

export type ServiceStub<Methods extends MethodTypes> = {
  readonly [Name in keyof Methods]: MethodStub<Methods[Name]>;
};

async function* encodeAll(method: RemoteMethod, input: unknown): AsyncGenerator<Uint8Array> {
  const requests = method.readsStream ? (input as Requests<unknown>) : [input ?? {}];
  for await (const request of requests) yield encodeMessage(method.request, request);
}

async function only<Response>(responses: Responses<Response>): Promise<Response> {
  let response: Response | undefined;
  for await (response of responses) continue;
  return response as Response;
}

/** Calls a device's services. A call that does not end with OK throws an `RpcError`. */
export class RpcClient {
  readonly #connection: Connection;

  constructor(link: Link, options?: RpcClientOptions) {
    this.#connection = new Connection(link, options);
  }

  get counters(): Readonly<RpcClientCounters> {
    return this.#connection.counters;
  }

  /** @param definition a generated module's `…Client`. */
  service<Methods extends MethodTypes>(
    definition: ClientDefinition<Methods>,
  ): ServiceStub<Methods> {
    if (!definition.schema) throw new TypeError("service() takes a generated module's …Client");
    const stubs = methodsOf(definition).map((method) => [method.handlerName, this.#stub(method)]);
    return Object.fromEntries(stubs) as ServiceStub<Methods>;
  }

  /** Cancels the open calls. The link stays open. */
  close(): Promise<void> {
    return this.#connection.close();
  }

  #stub(method: RemoteMethod): (input: unknown, options?: CallOptions) => unknown {
    return (input, options) => {
      const responses = this.#connection.call({
        ...options,
        method,
        requests: encodeAll(method, input),
        decode: (payload) => decodeMessage(method.response, payload),
      });
      return method.writesStream ? responses : only(responses);
    };
  }
}
