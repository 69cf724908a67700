// Lines of generated TypeScript.
import { safeLine } from "../../base/terminal.ts";

export function block(heading: string, body: readonly string[], ending = "}"): string[] {
  return [`${heading} {`, ...body.map((line) => `  ${line}`), ending];
}

/** A comment from a .proto can neither end ours nor hold a tag that the compiler would act on. */
export function docComment(comment: string | null | undefined): string[] {
  const text = safeLine((comment ?? "").replace(/\s+/g, " ").trim());
  return text === "" ? [] : [`/** ${text.replaceAll("*/", "*\\/").replaceAll("@", "&#64;")} */`];
}
