// What a user writes to serve calls: one handler for each method.

import type { ErrorStatus, Status } from "../status.ts";
import type { Init, MethodType, MethodTypes, ServiceDefinition } from "./definition.ts";

export interface ServerCall {
  /** False once the call has ended, whichever side ended it. */
  readonly isOpen: boolean;
  /** Resolves with the status that ended the call. It never rejects. */
  closed(): Promise<Status>;
}

export interface ServerReader<Request> extends ServerCall {
  /** The next request; undefined after the last one, or once `isOpen` is false. */
  read(): Promise<Request | undefined>;
}

export interface ServerWriter<Response> extends ServerCall {
  /**
   * @returns FailedPrecondition if the call has ended; Internal, ending it, if the response cannot
   * be encoded; otherwise what the channel's output said.
   */
  write(response: Init<Response>): Status;
}

export type ServerReaderWriter<Request, Response> = ServerReader<Request> & ServerWriter<Response>;

type Eventually<Value> = Value | Promise<Value>;
type Reply<Response> = Eventually<Init<Response> | ErrorStatus>;
type StreamEnd = Eventually<Status | void>;

/** A call ends when its handler returns, or when the promise that it returned settles. */
type Handler<Method extends MethodType> = {
  unary: (request: Method["request"], call: ServerCall) => Reply<Method["response"]>;
  serverStream: (request: Method["request"], call: ServerWriter<Method["response"]>) => StreamEnd;
  clientStream: (call: ServerReader<Method["request"]>) => Reply<Method["response"]>;
  bidirectional: (call: ServerReaderWriter<Method["request"], Method["response"]>) => StreamEnd;
}[Method["kind"]];

export type Handlers<Methods extends MethodTypes> = {
  [Name in keyof Methods]: Handler<Methods[Name]>;
};

export interface Service extends ServiceDefinition {
  readonly handlers: object;
}

/** Joins a service from a generated module to its handlers. */
export function implement<Methods extends MethodTypes>(
  definition: ServiceDefinition<Methods>,
  handlers: Handlers<NoInfer<Methods>>,
): Service {
  return { id: definition.id, methods: definition.methods, handlers };
}
