// Resolves a file's types, and refuses by name what the device codecs do not support.
import protobuf from "protobufjs";
import { tokenHash } from "../../core/token-hash.ts";
import { handlerName } from "../../formats/proto-names.ts";
import { fullName, localName, type Declaration, type ProtoFile, type ProtoSet } from "./load.ts";

export type NamedType = protobuf.Type | protobuf.Enum;

const MAX_FIELD_NUMBER = 2 ** 29 - 1;
const DYNAMIC_TYPES = /^google\.protobuf\.(Any|Struct|Value|ListValue|NullValue)$/;

type Refuse = (object: protobuf.ReflectionObject, problem: string) => never;

/** The message or enum that a field holds; undefined for a scalar. */
export function typeOfField(field: protobuf.Field): NamedType | undefined {
  if (Object.hasOwn(protobuf.types.basic, field.type)) return undefined;
  return lookUp(field, field.type);
}

export function typesOfMethod(method: protobuf.Method): [protobuf.Type, protobuf.Type] {
  const find = (name: string): protobuf.Type => lookUp(method, name) as protobuf.Type;
  return [find(method.requestType), find(method.responseType)];
}

/** By protobuf's scoping alone: protobufjs's own lookup also guesses among unrelated scopes. */
function lookUp(user: protobuf.ReflectionObject, name: string): NamedType | undefined {
  let scope: protobuf.NamespaceBase | null = name.startsWith(".") ? user.root : user.parent;
  for (; scope; scope = scope.parent) {
    let found: unknown = scope;
    for (const part of name.split(".").filter(Boolean)) {
      found = (found as protobuf.NamespaceBase | undefined)?.nestedArray?.find(
        (nested) => nested.name === part,
      );
    }
    if (found instanceof protobuf.Type || found instanceof protobuf.Enum) return found;
  }
  return undefined;
}

/** The messages and enums that a declaration names directly. */
export function typesUsedBy(declaration: Declaration): NamedType[] {
  if (declaration instanceof protobuf.Enum) return [];
  if (declaration instanceof protobuf.Service)
    return declaration.methodsArray.flatMap(typesOfMethod);
  return declaration.fieldsArray.flatMap((field) => typeOfField(field) ?? []);
}

function checkReference(user: protobuf.ReflectionObject, name: string, refuse: Refuse): void {
  const type = lookUp(user, name);
  if (!type) refuse(user, `there is no type ${name}; is an import missing?`);
  if (DYNAMIC_TYPES.test(fullName(type))) refuse(user, `${fullName(type)} is not supported`);
  if (user instanceof protobuf.Method && type instanceof protobuf.Enum) {
    refuse(user, `${name} is an enum, and a method takes and returns messages`);
  }
}

function checkProperty(object: protobuf.ReflectionObject, name: string, refuse: Refuse): void {
  if (name in Object.prototype) refuse(object, `every JavaScript object has a ${name}; rename it`);
}

function checkField(field: protobuf.Field, refuse: Refuse): void {
  if (field.map) refuse(field, "map fields are not supported; use a repeated message");
  if (field.options?.default !== undefined) refuse(field, "default values are not supported");
  if (field.id < 1 || field.id > MAX_FIELD_NUMBER) {
    refuse(field, `field numbers run from 1 to ${MAX_FIELD_NUMBER}`);
  }
  checkProperty(field, field.name, refuse);
  if (Object.hasOwn(protobuf.types.basic, field.type)) return;
  checkReference(field, field.type, refuse);
  const type = typeOfField(field);
  if (type && "group" in type && type.group) refuse(type, "groups are not supported");
}

function checkEnum(type: protobuf.Enum, refuse: Refuse): void {
  if (Object.values(type.values)[0] !== 0) refuse(type, "an enum's first value must be 0");
  for (const [name, value] of Object.entries(type.values)) {
    if (name === "NaN" || name === "Infinity") refuse(type, `TypeScript forbids a value ${name}`);
    if (value !== (value | 0)) refuse(type, `${name} does not fit 32 bits`);
  }
}

function checkService(service: protobuf.Service, refuse: Refuse): void {
  const taken = new Map<string | number, string>();
  for (const method of service.methodsArray) {
    checkReference(method, method.requestType, refuse);
    checkReference(method, method.responseType, refuse);
    checkProperty(method, handlerName(method.name), refuse);
    for (const key of [handlerName(method.name), tokenHash(method.name)]) {
      const kind = typeof key === "string" ? "TypeScript name" : "id";
      if (taken.has(key)) refuse(method, `it has the same ${kind} as ${taken.get(key)}`);
      taken.set(key, method.name);
    }
  }
}

function checkFile(file: ProtoFile): void {
  const { source } = file;
  if (source.syntax !== "proto3") {
    throw source.error("syntax =", `${source.syntax} is not supported; use syntax = "proto3";`);
  }
  for (const key of ["extend ...", "extensions ..."]) {
    if (source.lineOf(key) !== undefined) throw source.error(key, "extensions are not supported");
  }
  const refuse: Refuse = (object, problem) => {
    const name = localName(file, object);
    throw source.error(name, `${name}: ${problem}`);
  };
  for (const declaration of file.declarations) {
    if (declaration instanceof protobuf.Enum) checkEnum(declaration, refuse);
    else if (declaration instanceof protobuf.Service) checkService(declaration, refuse);
    else for (const field of declaration.fieldsArray) checkField(field, refuse);
  }
}

/**
 * Checks the entry and each file whose types it needs. A file imported only for its options, as
 * nanopb's and Pigweed's are, is left alone.
 * @returns those files, the entry first.
 */
export function checkedFiles(set: ProtoSet): ProtoFile[] {
  const files = new Set([set.entry]);
  for (const file of files) {
    checkFile(file);
    for (const type of file.declarations.flatMap(typesUsedBy)) files.add(set.fileOf(type) ?? file);
  }
  return [...files];
}
