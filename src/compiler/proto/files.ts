// Where generated modules go, and how they name one another.
import { dirname, relative, sep } from "node:path";
import { sourcePath } from "../../base/package-root.ts";

export function modulePathOf(protoPath: string): string {
  return `${protoPath.replace(/\.proto$/i, "")}.pb.ts`;
}

export function moduleSpecifier(importer: string, imported: string): string {
  const path = relative(dirname(importer), imported).replaceAll(sep, "/");
  return path.startsWith("../") ? path : `./${path}`;
}

/** The library's own modules cannot import it by name. */
export function runtimeSpecifier(protoPath: string): string {
  return ["core", "host"].some((folder) => protoPath.startsWith(sourcePath(folder) + sep))
    ? moduleSpecifier(protoPath, sourcePath("core/rpc/protobuf.ts"))
    : "purslane/protobuf";
}
