import ts from "typescript";
import { globSync } from "tinyglobby";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { checkDroppedStatus } from "../../src/compiler/checks/dropped-status.ts";
import { libraryFileName, loadProgram } from "../../src/compiler/program.ts";
import { Project } from "../../src/compiler/project.ts";
import { resolveSettings } from "../../src/compiler/settings.ts";
import { walk } from "../../src/compiler/syntax.ts";
import { sourcePath } from "../../src/base/package-root.ts";

// A build checks only the user's code for this, to save time.
test("the library drops no Status either", () => {
  const patterns = ["{core,io,drivers,boards,engines}/**/*.ts", "!**/*.d.ts"];
  const roots = globSync(patterns, { cwd: sourcePath(".") }).map(libraryFileName);
  const loaded = loadProgram({ roots, bindings: {}, generated: {}, declarations: [] });
  const project = new Project(loaded, roots, resolveSettings({ entry: roots[0] }), {});
  let statements = 0;
  for (const file of project.files) {
    walk(file, (node) => {
      if (ts.isExpressionStatement(node)) statements++;
      project.problems.attempt(() => checkDroppedStatus(project, node));
    });
  }
  assert.ok(statements > 500);
  project.problems.throwIfAny();
});

test.run();
