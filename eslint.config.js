import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import tseslint from "typescript-eslint";

/** The tools, lowest first. */
const HOST_LAYERS = ["base", "formats", "compiler", "emulator", "host", "web", "testing", "cli"];

function upwardImports(layers) {
  const regex = `^(\\.\\./)+(${layers.join("|")})/`;
  return { regex, message: "Imports point down: see docs/architecture.md." };
}

function layer(name, patterns) {
  return {
    files: [`src/${name}/**/*.{ts,tsx}`],
    rules: { "no-restricted-imports": ["error", { patterns }] },
  };
}

/** Device code imports only the layers below its own, and never Node. */
function deviceLayer(name, layersAbove) {
  return layer(name, [
    { regex: "^(?!\\.|purslane/|embedded:)", message: "Device code imports no packages." },
    upwardImports([...HOST_LAYERS, ...layersAbove]),
  ]);
}

export default defineConfig(
  { ignores: ["dist", "**/build"] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    files: ["src/**/*.{ts,tsx}"],
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
    },
  },
  {
    rules: {
      eqeqeq: "error",
      "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_" }],
    },
  },
  deviceLayer("core", ["io", "drivers", "boards", "engines", "app"]),
  deviceLayer("io", ["drivers", "boards", "engines", "app"]),
  deviceLayer("drivers", ["boards", "engines", "app"]),
  deviceLayer("boards", ["engines", "app"]),
  deviceLayer("engines", ["app"]),
  deviceLayer("contracts", ["drivers", "boards", "engines", "app"]),
  deviceLayer("selftest", ["app"]),
  deviceLayer("api/device", ["app"]),
  deviceLayer("app", []),
  HOST_LAYERS.slice(0, -1).map((name, i) => layer(name, [upwardImports(HOST_LAYERS.slice(i + 1))])),
);
