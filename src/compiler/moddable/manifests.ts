export const MODULE_MANIFEST_FILE = "manifest_module.json";

const MODULE = "purslane/firmware";

/** For an app that has a `main` of its own, and imports the firmware. */
export const MODULE_MANIFEST = {
  include: ["$(MODDABLE)/examples/manifest_base.json", "$(MODDABLE)/modules/io/manifest.json"],
  modules: { [MODULE]: "./purslane-firmware", "*": "./native/purslane-*" },
  defines: { xs: { abortHook: 1 } },
  config: { purslane: {} },
};

/** For firmware that is the whole app. */
export const APP_MANIFEST = {
  include: [`./${MODULE_MANIFEST_FILE}`],
  modules: { main: "./purslane-main" },
};

/** The SDK's hosts refuse a `main` that awaits at its top level. */
export function mainModule(awaitsAtTopLevel: boolean): string {
  if (!awaitsAtTopLevel) return `import "${MODULE}";\n`;
  return `import("${MODULE}").catch((error) => setTimeout(() => { throw error; }));\n`;
}
