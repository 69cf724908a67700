// Parses a .proto file and its imports with protobufjs.
import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import protobuf from "protobufjs";
import { ProtoSource } from "./source.ts";

export type Declaration = protobuf.Type | protobuf.Enum | protobuf.Service;

export interface ProtoFile {
  readonly source: ProtoSource;
  readonly packageName: string;
  /** Nested ones too, each after its parent. */
  readonly declarations: readonly Declaration[];
}

/** `package.Outer.Inner`. */
export function fullName(object: protobuf.ReflectionObject): string {
  return object.fullName.slice(1);
}

/** The name within the file's package, as the .proto spells it. */
export function localName(file: ProtoFile, object: protobuf.ReflectionObject): string {
  const name =
    object instanceof protobuf.Field && object.protoName
      ? `${fullName(object.parent as protobuf.Type)}.${object.protoName}`
      : fullName(object);
  return file.packageName === "" ? name : name.slice(file.packageName.length + 1);
}

/** protoc takes imports from a root folder that it is told. We try each folder upwards. */
function findImport(importer: string, name: string): string | undefined {
  for (let folder = dirname(importer); ; folder = dirname(folder)) {
    if (existsSync(join(folder, name))) return join(folder, name);
    if (folder === dirname(folder)) return undefined;
  }
}

function declarationsIn(namespace: protobuf.NamespaceBase): Declaration[] {
  return namespace.nestedArray.flatMap((nested): Declaration[] => {
    if (nested instanceof protobuf.Enum || nested instanceof protobuf.Service) return [nested];
    if (nested instanceof protobuf.Type) return [nested, ...declarationsIn(nested)];
    return nested instanceof protobuf.Namespace ? declarationsIn(nested) : [];
  });
}

export class ProtoSet {
  readonly entry: ProtoFile;
  readonly #root = new protobuf.Root();
  readonly #files = new Map<string, ProtoFile>();
  readonly #homes = new Map<Declaration, ProtoFile | undefined>();
  readonly #wellKnown = new Set<string>();

  constructor(path: string) {
    this.entry = this.#load(resolve(path));
  }

  /** Undefined for Google's well-known types, which come with protobufjs. */
  fileOf(declaration: Declaration): ProtoFile | undefined {
    return this.#homes.get(declaration);
  }

  #load(path: string): ProtoFile {
    const source = new ProtoSource(path);
    let parsed: protobuf.IParserResult;
    try {
      parsed = protobuf.parse(source.text, this.#root, { alternateCommentMode: true });
    } catch (error) {
      // Without its `syntax` line, a proto3 file fails in puzzling ways.
      if (source.lineOf("syntax =") !== undefined) throw source.explain(error);
      throw source.error("", 'the file must begin with syntax = "proto3";');
    }
    const declarations = this.#unclaimed();
    const file = { source, packageName: parsed.package ?? "", declarations };
    for (const declaration of declarations) this.#homes.set(declaration, file);
    this.#files.set(path, file);
    for (const name of [...(parsed.imports ?? []), ...(parsed.weakImports ?? [])]) {
      this.#import(source, name);
    }
    return file;
  }

  #import(importer: ProtoSource, name: string): void {
    if (name.startsWith("google/protobuf/")) return this.#importWellKnown(name);
    const path = findImport(importer.path, name);
    if (path === undefined) {
      const problem = `cannot find "${name}" in this file's folder or any above it`;
      throw importer.error(`import ${name}`, problem);
    }
    if (!this.#files.has(path)) this.#load(path);
  }

  /** The others, such as descriptor.proto, serve only to declare options, which we ignore. */
  #importWellKnown(name: string): void {
    const bundled = protobuf.common.get(name);
    if (!bundled?.nested || this.#wellKnown.has(name)) return;
    this.#wellKnown.add(name);
    const { google } = bundled.nested as Record<string, protobuf.INamespace>;
    const { nested } = google.nested?.protobuf as protobuf.INamespace;
    this.#root.define("google.protobuf").addJSON(nested ?? {});
    for (const declaration of this.#unclaimed()) this.#homes.set(declaration, undefined);
  }

  #unclaimed(): Declaration[] {
    return declarationsIn(this.#root).filter((declaration) => !this.#homes.has(declaration));
  }
}
