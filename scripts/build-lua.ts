// `make lua`: compiles the core to build/lua/.

import { buildLua } from "../src/compiler/lua/build.ts";
import { UserError } from "../src/base/errors.ts";

try {
  for (const path of buildLua("build/lua")) console.log(`wrote ${path}`);
} catch (error) {
  if (!(error instanceof UserError)) throw error;
  console.error(error.message);
  process.exitCode = 1;
}
