// The TypeScript type of a message, and its device codec.
import protobuf from "protobufjs";
import { WireType } from "../../core/rpc/proto-reader.ts";
import { typeOfField } from "./check.ts";
import { block, docComment } from "./layout.ts";
import type { ModuleScope } from "./scope.ts";

interface Field {
  readonly name: string;
  readonly reflected: protobuf.Field;
  /** Of one element. */
  readonly typeName: string;
  /** The suffix of its functions in core/rpc/fields.ts; undefined for a message. */
  readonly scalar?: string;
  readonly wireType: WireType;
  readonly zero?: string;
  readonly hasPresence: boolean;
}

function scalarShape(type: string): { typeName: string; zero: string } {
  if (type === "bool") return { typeName: "boolean", zero: "false" };
  if (type === "string") return { typeName: "string", zero: '""' };
  if (type === "bytes") return { typeName: "Uint8Array", zero: "new Uint8Array(0)" };
  if (type.endsWith("64")) return { typeName: "bigint", zero: "BigInt(0)" };
  return { typeName: "number", zero: "0" };
}

function describeField(reflected: protobuf.Field, scope: ModuleScope): Field {
  const { name, repeated, partOf } = reflected;
  const named = typeOfField(reflected);
  if (named instanceof protobuf.Type) {
    const typeName = scope.name(named);
    return { name, reflected, typeName, wireType: WireType.Delimited, hasPresence: !repeated };
  }
  const type = (named ? "int32" : reflected.type) as keyof typeof protobuf.types.basic;
  const { typeName, zero } = scalarShape(type);
  return {
    name,
    reflected,
    typeName: named ? scope.name(named) : typeName,
    scalar: protobuf.util.ucFirst(type),
    wireType: protobuf.types.basic[type],
    zero,
    hasPresence: partOf !== null,
  };
}

function tagOf({ reflected }: Field, wireType: WireType): number {
  return reflected.id * 8 + wireType;
}

function codecOf(field: Field, scope: ModuleScope, form: "decode" | "encode"): string {
  return scope.name(typeOfField(field.reflected) as protobuf.Type, form);
}

function emitProperty({ name, reflected, typeName, hasPresence }: Field): string[] {
  const { partOf, comment, repeated } = reflected;
  const membership = partOf && partOf.oneof.length > 1 ? `Member of oneof ${partOf.name}.` : "";
  return [
    ...docComment(`${comment ?? ""} ${membership}`),
    `${name}${hasPresence ? "?" : ""}: ${typeName}${repeated ? "[]" : ""};`,
  ];
}

function emitCases(field: Field, scope: ModuleScope): string[] {
  const { name, reflected, scalar, wireType } = field;
  const target = `$message.${name}`;
  const merged = reflected.repeated ? "" : `, ${target}`;
  const value = scalar
    ? `$pb.read${scalar}($reader)`
    : `$pb.readMessage($reader, ${codecOf(field, scope, "decode")}${merged})`;
  const emitCase = (type: WireType, statements: string[]): string[] => [
    `case ${tagOf(field, type)}:`,
    ...[...statements, "break;"].map((statement) => `  ${statement}`),
  ];
  if (!reflected.repeated) {
    const rivals = reflected.partOf?.oneof.filter((member) => member !== name) ?? [];
    const evictions = rivals.map((rival) => `delete $message.${rival};`);
    return emitCase(wireType, [`${target} = ${value};`, ...evictions]);
  }
  const unpacked = emitCase(wireType, [`${target}.push(${value});`]);
  if (wireType === WireType.Delimited) return unpacked;
  // A reader must take either form, whichever the .proto asks for.
  const readPacked = `$pb.readPacked($reader, ${target}, $pb.read${scalar});`;
  return [...unpacked, ...emitCase(WireType.Delimited, [readPacked])];
}

function emitDecoder(type: protobuf.Type, fields: Field[], scope: ModuleScope): string[] {
  const name = scope.name(type);
  const defaults = fields
    .filter((field) => !field.hasPresence)
    .map((field) => `${field.name}: ${field.reflected.repeated ? "[]" : field.zero}`);
  const signature = `($reader: $pb.ProtoReader, $into?: ${name}): ${name}`;
  return block(`export function ${scope.name(type, "decode")}${signature}`, [
    `const $message: ${name} = $into || {${defaults.length ? ` ${defaults.join(", ")} ` : ""}};`,
    ...block(
      "for (;;)",
      block("switch ($reader.nextTag())", [
        "case 0:",
        "  return $message;",
        ...fields.flatMap((field) => emitCases(field, scope)),
        "default:",
        "  $reader.skip();",
      ]),
    ),
  ]);
}

function conditionToWrite(field: Field, value: string): string {
  const { typeName, reflected, scalar, zero } = field;
  if (field.hasPresence) return `${value} !== undefined`;
  if (reflected.repeated || scalar === "Bytes") return `${value} && ${value}.length > 0`;
  if (scalar === "Float" || scalar === "Double") return `$pb.isFloatSet(${value})`;
  if (scalar === "String" || scalar === "Bool" || typeName === "bigint") return value;
  // NaN has to reach the writer, which refuses it.
  return `${value} !== undefined && ${value} !== ${zero}`;
}

function callToWrite(field: Field, value: string, scope: ModuleScope): string {
  const { reflected, scalar, wireType } = field;
  const call = (name: string, type: WireType, ...rest: string[]): string =>
    `$pb.${name}(${["$writer", tagOf(field, type), value, ...rest].join(", ")});`;
  if (!scalar) {
    const encode = codecOf(field, scope, "encode");
    return call(reflected.repeated ? "writeMessages" : "writeMessage", wireType, encode);
  }
  if (!reflected.repeated) return call(`write${scalar}`, wireType);
  return wireType === WireType.Delimited || reflected.options?.packed === false
    ? call("writeEach", wireType, `$pb.write${scalar}`)
    : call("writePacked", WireType.Delimited, `$pb.write${scalar}`);
}

function emitEncoder(type: protobuf.Type, fields: Field[], scope: ModuleScope): string[] {
  const checks = type.oneofsArray
    .filter(({ oneof }) => oneof.length > 1)
    .map(({ name, oneof }) => {
      const members = oneof.map((member) => `$message.${member}`).join(", ");
      return `$pb.requireOneAtMost("${name}", [${members}]);`;
    });
  const writes = fields.map((field) => {
    const value = `$message.${field.name}`;
    return `if (${conditionToWrite(field, value)}) ${callToWrite(field, value, scope)}`;
  });
  const mark = fields.length === 0 ? "_" : "$";
  const parameters = `${mark}writer: $pb.ProtoWriter, ${mark}message: $pb.Init<${scope.name(type)}>`;
  const heading = `export function ${scope.name(type, "encode")}(${parameters}): void`;
  return block(heading, [...checks, ...writes]);
}

export function emitMessage(type: protobuf.Type, scope: ModuleScope): string[] {
  const name = scope.name(type);
  const fields = type.fieldsArray
    .map((field) => describeField(field, scope))
    .sort((a, b) => a.reflected.id - b.reflected.id);
  return [
    ...docComment(type.comment),
    ...(fields.length === 0
      ? [`export type ${name} = Record<string, never>;`]
      : block(`export interface ${name}`, fields.flatMap(emitProperty))),
    "",
    ...emitDecoder(type, fields, scope),
    "",
    ...emitEncoder(type, fields, scope),
  ];
}
