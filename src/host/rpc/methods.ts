import protobuf from "protobufjs";
import type { ClientDefinition, MethodKind } from "../../core/rpc/definition.ts";
import { tokenHash } from "../../core/token-hash.ts";
import { handlerName, kindOf } from "../../formats/proto-names.ts";

export interface RemoteMethod {
  /** `package.Service.Method`. */
  readonly name: string;
  readonly handlerName: string;
  readonly kind: MethodKind;
  readonly serviceId: number;
  readonly methodId: number;
  readonly readsStream: boolean;
  readonly writesStream: boolean;
  readonly request: protobuf.Type;
  readonly response: protobuf.Type;
}

export function methodsOf({ name, schema }: ClientDefinition): RemoteMethod[] {
  const root = protobuf.Root.fromJSON(schema as protobuf.INamespace).resolveAll();
  return root.lookupService(`.${name}`).methodsArray.map((method) => ({
    name: `${name}.${method.name}`,
    handlerName: handlerName(method.name),
    kind: kindOf(method),
    serviceId: tokenHash(name),
    methodId: tokenHash(method.name),
    readsStream: method.requestStream === true,
    writesStream: method.responseStream === true,
    request: method.resolvedRequestType as protobuf.Type,
    response: method.resolvedResponseType as protobuf.Type,
  }));
}
