import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import tseslint from "typescript-eslint";

const HOST_LAYERS = ["compiler", "host", "emulator", "testing", "cli"];

/** Device code imports only the layers below its own, and never Node. */
function deviceLayer(name, layersAbove) {
  const layers = [...HOST_LAYERS, ...layersAbove].join("|");
  const patterns = [
    { regex: "^(?!\\.|purslane/|embedded:)", message: "Device code imports no packages." },
    { regex: `^(\\.\\./)+(${layers})/`, message: "Imports point down: see docs/architecture.md." },
  ];
  return {
    files: [`src/${name}/**/*.ts`],
    rules: { "no-restricted-imports": ["error", { patterns }] },
  };
}

export default defineConfig(
  { ignores: ["dist", "**/build"] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    files: ["src/**/*.ts"],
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
  deviceLayer("api/device", ["app"]),
  deviceLayer("app", []),
);
