// How a generated module describes a service to the device's server and to the host's client.

import type { Uint32 } from "../types.ts";
import type { Encode } from "./fields.ts";
import type { ProtoReader } from "./proto-reader.ts";

export type MethodKind = "unary" | "serverStream" | "clientStream" | "bidirectional";

/** A message to send: any field may be left out, at any depth. */
export type Init<Message> = Message extends Uint8Array | string | number | bigint | boolean
  ? Message
  : Message extends readonly (infer Element)[]
    ? readonly Init<Element>[]
    : { readonly [Field in keyof Message]?: Init<Message[Field]> };

export interface MethodType {
  readonly kind: MethodKind;
  readonly request: unknown;
  readonly response: unknown;
}

/** A service's methods by name. It exists only as a type. */
export type MethodTypes = Record<string, MethodType>;

export interface MethodDefinition {
  /** The name of its handler. */
  readonly name: string;
  readonly id: Uint32;
  readonly readsStream: boolean;
  readonly writesStream: boolean;
  readonly decode: (reader: ProtoReader) => unknown;
  readonly encode: Encode<never>;
}

export interface ServiceDefinition<Methods extends MethodTypes = MethodTypes> {
  readonly id: Uint32;
  readonly methods: readonly MethodDefinition[];
  /** Never set: it carries the types. */
  readonly types?: Methods;
}

export interface ClientDefinition<Methods extends MethodTypes = MethodTypes> {
  /** With its package. */
  readonly name: string;
  /** The service and the messages that it uses, in protobufjs's JSON form. */
  readonly schema: object;
  /** Never set: it carries the types. */
  readonly types?: Methods;
}
