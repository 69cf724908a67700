// The programs outside npm that builds, emulation and flashing need, and how to install them.
import { accessSync, constants, statSync } from "node:fs";
import { delimiter, resolve } from "node:path";
import { UserError } from "./errors.ts";

interface InstallLines {
  readonly debian: string;
  readonly macos: string;
  readonly windows: string;
}

const ARM_GCC: InstallLines = {
  debian: "sudo apt install gcc-arm-none-eabi libnewlib-arm-none-eabi",
  macos: "brew install --cask gcc-arm-embedded",
  windows: "winget install Arm.GnuArmEmbeddedToolchain",
};

function packaged(debian: string, brew: string, scoop: string): InstallLines {
  return {
    debian: `sudo apt install ${debian}`,
    macos: `brew install ${brew}`,
    windows: `scoop install ${scoop}`,
  };
}

const INSTALL_LINES = {
  "arm-none-eabi-gcc": ARM_GCC,
  "arm-none-eabi-addr2line": ARM_GCC,
  cc: { ...packaged("gcc libc6-dev", "", "mingw"), macos: "xcode-select --install" },
  "qemu-system-arm": packaged("qemu-system-arm", "qemu", "qemu"),
  openocd: packaged("openocd", "open-ocd", "openocd"),
  "dfu-util": packaged("dfu-util", "dfu-util", "dfu-util"),
  socat: { ...packaged("socat", "socat", ""), windows: "wsl sudo apt install socat" },
} satisfies Record<string, InstallLines>;

export type Tool = keyof typeof INSTALL_LINES;

export function missingTool(tool: Tool, problem = `${tool} is not on the PATH`): UserError {
  const { debian, macos, windows } = INSTALL_LINES[tool];
  return new UserError(
    `${problem}. Install it with:\n` +
      `  Debian, Ubuntu:  ${debian}\n  macOS:           ${macos}\n  Windows:         ${windows}`,
  );
}

/** The path of `tool`, or undefined if it is not on the PATH. `cc` is any C compiler for the host. */
export function findTool(tool: Tool, env: NodeJS.ProcessEnv = process.env): string | undefined {
  const names = tool === "cc" ? ["cc", "gcc", "clang"] : [tool];
  const suffix = process.platform === "win32" ? ".exe" : "";
  const folders = (env.PATH ?? "").split(delimiter).filter(Boolean);
  return names
    .flatMap((name) => folders.map((folder) => resolve(folder, name + suffix)))
    .find(isExecutable);
}

export function requireTool(tool: Tool, env: NodeJS.ProcessEnv = process.env): string {
  const path = findTool(tool, env);
  if (path === undefined) throw missingTool(tool);
  return path;
}

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
