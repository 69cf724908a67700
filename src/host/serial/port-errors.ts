import { UserError } from "../../base/errors.ts";

export class NoSuchPortError extends UserError {}

/** Turns serialport's reason for not opening `path` into one line that says what to do. */
export function explainOpenFailure(
  path: string,
  reason: string,
  platform: NodeJS.Platform = process.platform,
): UserError {
  // Windows opens a port for one program at a time and tells the next one "Access denied".
  if (/cannot lock port|resource busy|access denied/i.test(reason)) {
    const finder = platform === "win32" ? "" : ` (find it with: lsof ${path})`;
    return new UserError(`${path} is busy; close the program that has it open${finder}`);
  }
  if (/permission denied|not permitted/i.test(reason)) {
    const fix =
      platform === "linux"
        ? "run `sudo usermod -aG dialout $USER` (the group is uucp on Arch), then log in again"
        : `give yourself access with: sudo chown $USER ${path}`;
    return new UserError(`no permission to open ${path}; ${fix}`);
  }
  if (/no such (file|device)|file not found/i.test(reason)) {
    return new NoSuchPortError(
      `there is no port ${path}; see the ports with: purslane monitor --list`,
    );
  }
  if (/inappropriate ioctl|is a directory/i.test(reason)) {
    return new UserError(`${path} is not a serial port; read a capture with --file`);
  }
  return new UserError(`cannot open ${path}: ${reason.replace(/^Error:? /, "")}`);
}
