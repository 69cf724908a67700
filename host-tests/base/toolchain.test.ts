import { chmodSync } from "node:fs";
import { delimiter, join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { findTool, requireTool } from "../../src/base/toolchain.ts";
import { scratchFolder } from "../support/scratch.ts";

test("finds a program, passing over folders and plain files of its name", () => {
  const root = scratchFolder({ "a/cc/x": "", "a/gcc": "", "b/clang": "" });
  chmodSync(join(root, "b/clang"), 0o755);
  const PATH = [join(root, "a"), join(root, "b")].join(delimiter);
  assert.is(findTool("cc", { PATH }), join(root, "b/clang"));
  assert.is(findTool("socat", { PATH }), undefined);
});

test("a missing compiler gets the install line for each system", () => {
  assert.throws(
    () => requireTool("arm-none-eabi-gcc", { PATH: "" }),
    /not on the PATH.*apt install gcc-arm-none-eabi libnewlib.*brew install.*winget install/s,
  );
});

test.run();
