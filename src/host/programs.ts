import { UserError } from "./errors.ts";

/** The error for a program that is not installed, with the line that installs it. */
export function missingProgram(
  name: "socat" | "openocd" | "dfu-util",
  platform: NodeJS.Platform = process.platform,
): UserError {
  const brewName = name === "openocd" ? "open-ocd" : name;
  const installLines: Partial<Record<NodeJS.Platform, string>> = {
    darwin: `brew install ${brewName}`,
    win32: `scoop install ${name}`,
  };
  const line = installLines[platform] ?? `sudo apt install ${name}`;
  return new UserError(`${name} is not installed; install it with: ${line}`);
}
