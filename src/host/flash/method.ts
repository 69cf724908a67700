import type { BoardInfo } from "../../boards/catalog.ts";
import type { FlashImage } from "./image.ts";
import type { Progress } from "./progress.ts";

/** What every way of flashing is given. */
export interface FlashJob {
  readonly board: BoardInfo;
  readonly image: FlashImage;
  readonly progress: Progress;
  /** To be awaited last thing before the board is written to. */
  beforeWriting?(): Promise<void>;
}
