export const MODULE_MANIFEST_FILE = "manifest_module.json";

const MODULE = "purslane/firmware";

/** For an app that has a `main` of its own, and imports the firmware. */
export const MODULE_MANIFEST = {
  include: ["$(MODDABLE)/examples/manifest_base.json", "$(MODDABLE)/modules/io/manifest.json"],
  modules: { [MODULE]: "./purslane-firmware", "*": "./native/purslane-*" },
  defines: { xs: { abortHook: 1 } },
  config: { purslane: {} },
};

/** What the SDK gives a Pico; other platforms have as few as 256. */
const LEAST_STACK_SLOTS = 512;
const SLOTS_FOR_CALLS = 320;

/** For firmware that is the whole app. */
export function appManifest({
  code,
  awaitsAtTopLevel,
}: {
  code: string;
  awaitsAtTopLevel: boolean;
}): object {
  // While a module starts, each of its variables is on XS's stack, and twice if it awaits.
  const variables = code.match(/^(var|let|const|class|(async )?function)\b/gm)?.length ?? 0;
  const slots = variables * (awaitsAtTopLevel ? 2 : 1) + SLOTS_FOR_CALLS;
  return {
    include: [`./${MODULE_MANIFEST_FILE}`],
    modules: { main: "./purslane-main" },
    creation: { stack: Math.max(slots, LEAST_STACK_SLOTS) },
  };
}

/** The SDK's hosts refuse a `main` that awaits at its top level. */
export function mainModule(awaitsAtTopLevel: boolean): string {
  if (!awaitsAtTopLevel) return `import "${MODULE}";\n`;
  return `import("${MODULE}").catch((error) => setTimeout(() => { throw error; }));\n`;
}
