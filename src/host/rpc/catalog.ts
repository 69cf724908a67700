// The methods that `purslane rpc` knows of.
import { existsSync, readFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { findProto } from "../../compiler/proto/import-roots.ts";
import { loadClientDefinitions, loadHostDefinitions } from "../../compiler/proto/index.ts";
import type { ClientDefinition } from "../../core/rpc/definition.ts";
import { UserError } from "../../base/errors.ts";
import { safeLine } from "../../base/terminal.ts";
import { outline } from "./json.ts";
import { knownMethods } from "./known-methods.ts";
import type { RemoteMethod } from "./methods.ts";

const PROTO_LIST = "protos.json";

function parseList(text: string): unknown {
  try {
    return JSON.parse(text.trim());
  } catch {
    return undefined;
  }
}

/** The .proto files that the build in `outDir` used, less any that have gone since. */
export function protosOfBuild(outDir: string): string[] {
  const path = resolve(outDir, PROTO_LIST);
  if (!existsSync(path)) return [];
  const list = parseList(readFileSync(path, "utf8"));
  if (!Array.isArray(list) || list.some((each) => typeof each !== "string")) {
    throw new UserError(`${path} is not a list of .proto files; build again`);
  }
  return list.map((each: string) => resolve(dirname(path), each)).filter(existsSync);
}

export function loadServices(protoPaths: readonly string[]): ClientDefinition[] {
  return protoPaths.flatMap((path) => loadClientDefinitions(path));
}

export function loadMethods(
  protos: readonly string[],
  roots: readonly string[] = [],
): RemoteMethod[] {
  return knownMethods(protos.flatMap((name) => loadHostDefinitions(findProto(name, roots), roots)));
}

/** @param name `package.Service.Method` or an end of that, in any case; gRPC's `/` also serves. */
export function findMethod(methods: readonly RemoteMethod[], name: string): RemoteMethod {
  const dotted = name.replace(/^[./]/, "").replace("/", ".");
  const ending = `.${dotted.toLowerCase()}`;
  const exact = methods.filter((method) => method.name === dotted);
  const found = exact.length
    ? exact
    : methods.filter((method) => `.${method.name.toLowerCase()}`.endsWith(ending));
  if (found.length === 1) return found[0];
  const names = (found.length > 0 ? found : methods).map((method) => method.name).join(", ");
  throw new UserError(
    found.length > 0
      ? `${safeLine(name)} may be any of ${names}`
      : `there is no method ${safeLine(name)} among ${names}; name its file with --proto`,
  );
}

export function describeMethod(method: RemoteMethod): string {
  const request = `${method.readsStream ? "stream " : ""}${outline(method.request)}`;
  const response = `${method.writesStream ? "stream " : ""}${outline(method.response)}`;
  return safeLine(`${method.name} ${request} -> ${response}`);
}
