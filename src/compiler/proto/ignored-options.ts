// nanopb and pw_protobuf take the sizes of fields from options. A user who has set those expects
// limits that our codecs do not enforce.
import { existsSync } from "node:fs";
import protobuf from "protobufjs";
import { shownPath } from "../problems.ts";
import { localName, type ProtoFile } from "./load.ts";

const SUFFIXES = [".options", ".nanopb_options", ".pwpb_options"];
const INLINE = /^\((nanopb\w*|pw\.protobuf\.pwpb)\)/;
const CONSEQUENCE = "is ignored: strings, bytes and repeated fields are limited only by rpcMtu";

export function ignoredOptionsOf(file: ProtoFile): string[] {
  const { source, declarations } = file;
  const warnings = SUFFIXES.map((suffix) => source.path.replace(/\.proto$/i, "") + suffix)
    .filter(existsSync)
    .map((path) => `${shownPath(path)} ${CONSEQUENCE}`);
  const objects = declarations.flatMap((each): protobuf.ReflectionObject[] =>
    each instanceof protobuf.Type ? [each, ...each.fieldsArray] : [],
  );
  for (const object of objects) {
    const option = Object.keys(object.options ?? {}).find((name) => INLINE.test(name));
    if (option === undefined) continue;
    return [...warnings, source.error(localName(file, object), `${option} ${CONSEQUENCE}`).message];
  }
  return warnings;
}
