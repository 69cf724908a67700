// Parses a .proto file and its imports with protobufjs.
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, resolve } from "node:path";
import protobuf from "protobufjs";
import { messageOf, UserError } from "../../base/errors.ts";
import { notedRoots } from "./import-roots.ts";
import { ProtoSource } from "./source.ts";

export type Declaration = protobuf.Type | protobuf.Enum | protobuf.Service;

export interface ProtoFile {
  readonly source: ProtoSource;
  readonly packageName: string;
  /** Nested ones too, each after its parent. */
  readonly declarations: readonly Declaration[];
  /** The import roots that it needs. */
  readonly roots: ReadonlySet<string>;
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

export interface LoadOptions {
  /** Where imports are looked for first. */
  readonly roots?: readonly string[];
  /** Loads all that protobufjs would, Google's descriptor.proto included, for the host alone. */
  readonly isForHost?: boolean;
}

/** It holds the files of Google's that are not built into protobufjs. */
const PROTOBUFJS_FOLDER = dirname(
  createRequire(import.meta.url).resolve("protobufjs/package.json"),
);

function foldersAbove(path: string): string[] {
  const folder = dirname(path);
  return folder === path ? [] : [folder, ...foldersAbove(folder)];
}

function declarationsIn(namespace: protobuf.NamespaceBase): Declaration[] {
  return namespace.nestedArray.flatMap((nested): Declaration[] => {
    if (nested instanceof protobuf.Enum || nested instanceof protobuf.Service) return [nested];
    if (nested instanceof protobuf.Type) return [nested, ...declarationsIn(nested)];
    return nested instanceof protobuf.Namespace ? declarationsIn(nested) : [];
  });
}

function membersOf(declaration: Declaration): protobuf.ReflectionObject[] {
  if (declaration instanceof protobuf.Enum) return [];
  return declaration instanceof protobuf.Type ? declaration.fieldsArray : declaration.methodsArray;
}

export class ProtoSet {
  readonly entry: ProtoFile;
  readonly #root = new protobuf.Root();
  readonly #files = new Map<string, ProtoFile>();
  readonly #homes = new Map<Declaration, ProtoFile | undefined>();
  readonly #wellKnown = new Set<string>();

  constructor(
    path: string,
    private readonly options: LoadOptions = {},
  ) {
    this.entry = this.#load(resolve(path), options.roots ?? []);
  }

  /** Undefined for Google's well-known types, which come with protobufjs. */
  fileOf(declaration: Declaration): ProtoFile | undefined {
    return this.#homes.get(declaration);
  }

  /** All that was loaded, in protobufjs's JSON form. */
  schema(): object {
    for (const file of this.#files.values()) {
      for (const member of file.declarations.flatMap(membersOf)) {
        try {
          member.resolve();
        } catch (error) {
          const name = localName(file, member);
          throw file.source.error(name, `${name}: ${messageOf(error)}`);
        }
      }
    }
    try {
      return this.#root.resolveAll().toJSON();
    } catch (error) {
      throw this.entry.source.explain(error);
    }
  }

  #load(path: string, inherited: readonly string[]): ProtoFile {
    const source = new ProtoSource(path);
    let parsed: protobuf.IParserResult;
    try {
      parsed = protobuf.parse(source.text, this.#root, { alternateCommentMode: true });
    } catch (error) {
      // Without its `syntax` line, a proto3 file fails in puzzling ways.
      if (source.lineOf("syntax =") !== undefined) throw source.explain(error);
      const advice = 'the file must begin with syntax = "proto3";';
      if (!this.options.isForHost) throw source.error("", advice);
      throw new UserError(`${source.explain(error).message}; unless it is proto2, ${advice}`);
    }
    const declarations = this.#unclaimed();
    const file = {
      source,
      packageName: parsed.package ?? "",
      declarations,
      roots: new Set<string>(),
    };
    for (const declaration of declarations) this.#homes.set(declaration, file);
    this.#files.set(path, file);

    const roots = [...new Set([...inherited, ...notedRoots(path)])];
    const used = [
      ...(parsed.imports ?? []).flatMap((name) => this.#import(source, name, roots, false)),
      ...(parsed.weakImports ?? []).flatMap((name) => this.#import(source, name, roots, true)),
    ];
    for (const root of roots) if (used.includes(root)) file.roots.add(root);
    return file;
  }

  /** @returns those of `roots` that it took to find the file and its own imports. */
  #import(importer: ProtoSource, name: string, roots: string[], isWeak: boolean): string[] {
    const { isForHost } = this.options;
    if (name.startsWith("google/protobuf/") && (!isForHost || protobuf.common.get(name))) {
      this.#importWellKnown(name);
      return [];
    }
    const folders = [...roots, ...foldersAbove(importer.path)];
    if (isForHost && name.startsWith("google/")) folders.push(PROTOBUFJS_FOLDER);
    const folder = folders.find((each) => existsSync(join(each, name)));
    if (folder === undefined) {
      if (isWeak) return [];
      const problem = `cannot find "${name}" in this file's folder or any above it`;
      throw importer.error(
        `import ${name}`,
        `${problem}; give its root to \`purslane ${isForHost ? "rpc" : "proto"} -I\``,
      );
    }
    const path = join(folder, name);
    return [folder, ...(this.#files.get(path) ?? this.#load(path, roots)).roots];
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
