import { Status } from "../core/status.ts";
import { claimPins, isPinTaken, type PinOwner } from "./pin-claims.ts";

/** One of several alike units, such as DMA channels, claimed as a pin is. */
export interface NumberedClaim extends PinOwner {
  readonly index: number;
}

/** From the top down, since hand-written code tends to take the lowest numbers. */
export function claimFirstFree(kind: string, count: number): NumberedClaim | undefined {
  for (let index = count - 1; index >= 0; index--) {
    const claim = { name: "a driver", pins: [`${kind}${index}`], index };
    if (!isPinTaken(claim) && claimPins(claim) === Status.Ok) return claim;
  }
  return undefined;
}
