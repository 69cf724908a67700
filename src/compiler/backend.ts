import type { BoardInfo } from "../boards/catalog.ts";
import type { Compiled, EngineProfile } from "./compile.ts";
import type { ProjectSettings } from "./settings.ts";

export interface LinkJob {
  readonly board: BoardInfo;
  readonly settings: ProjectSettings;
  readonly compiled: Compiled;
  readonly outDir: string;
}

export interface Linked {
  /** What gets flashed. */
  readonly imagePath: string;
  readonly elfPath?: string;
  readonly debugInfoPath?: string;
  /** Where flash and RAM go, for the user. */
  readonly report: string;
}

/** An engine's part of the build: src/compiler/ENGINE/backend.ts exports one as `backend`. */
export interface Backend {
  profile(board: BoardInfo): EngineProfile;
  /** What `link` would refuse, without making an image. @throws UserError */
  check?(job: Omit<LinkJob, "outDir">): Promise<void> | void;
  link(job: LinkJob): Promise<Linked>;
}
