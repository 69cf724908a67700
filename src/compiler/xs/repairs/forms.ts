// The forms that repairs take. What they call is in src/engines/xs/repairs/.
import { inFunction, type Patch } from "../patch.ts";

/** Leaves XS's function unused, so that one of ours can have its name. */
export const replaced = (file: string, name: string): Patch =>
  inFunction(file, name, `${name}(`, `unused_${name}(`);

export const including = (file: string, header: string): Patch => ({
  file,
  find: '#include "xsAll.h"',
  replace: `$&\n#include "${header}"`,
});

export const inOpcode = (opcode: string, find: string, replace: string): Patch => ({
  file: "xsRun.c",
  within: `mxCase\\(XS_CODE_${opcode}\\)`,
  find,
  replace,
});
