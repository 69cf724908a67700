// The description from which the host's client has protobufjs encode a service's messages.
import protobuf from "protobufjs";
import type { ClientDefinition } from "../../core/rpc/definition.ts";
import { typeOfField, typesOfMethod, typesUsedBy } from "./check.ts";
import { fullName, type Declaration } from "./load.ts";

interface SchemaNode {
  nested?: Record<string, SchemaNode>;
}

function byName<Item extends { name: string }>(
  items: readonly Item[],
  describe: (item: Item) => object,
): object {
  return Object.fromEntries(items.map((item) => [item.name, describe(item)]));
}

function describeField(field: protobuf.Field): object {
  return {
    id: field.id,
    type: typeOfField(field)?.fullName ?? field.type,
    rule: field.repeated ? "repeated" : undefined,
    protoName: field.protoName === field.name ? undefined : field.protoName,
    jsonName: field.options?.json_name,
    options: field.options?.packed === false ? { packed: false } : undefined,
  };
}

function describeMethod(method: protobuf.Method): object {
  const [requestType, responseType] = typesOfMethod(method).map((type) => type.fullName);
  const { requestStream, responseStream } = method;
  return { requestType, requestStream, responseType, responseStream };
}

function describe(declaration: Declaration): object {
  if (declaration instanceof protobuf.Enum) {
    const values = Object.values(declaration.values);
    const hasAliases = new Set(values).size < values.length;
    return { values: declaration.values, options: hasAliases ? { allow_alias: true } : undefined };
  }
  if (declaration instanceof protobuf.Service) {
    return { methods: byName(declaration.methodsArray, describeMethod) };
  }
  const { fieldsArray, oneofsArray } = declaration;
  return {
    fields: byName(fieldsArray, describeField),
    oneofs: oneofsArray.length ? byName(oneofsArray, ({ oneof }) => ({ oneof })) : undefined,
  };
}

export function clientDefinition(service: protobuf.Service): ClientDefinition {
  const schema: SchemaNode = {};
  const needed = new Set<Declaration>([service]);
  for (const declaration of needed) {
    for (const type of typesUsedBy(declaration)) needed.add(type);
    let node = schema;
    for (const part of fullName(declaration).split(".")) {
      const nested = (node.nested ??= Object.create(null) as Record<string, SchemaNode>);
      node = nested[part] ??= {};
    }
    Object.assign(node, describe(declaration));
  }
  return { name: fullName(service), schema };
}
