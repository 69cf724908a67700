import { log } from "../core/log.ts";
import { Status } from "../core/status.ts";

/** A driver that holds its pins from `enable` to `disable`. */
export interface PinOwner {
  /** As a message should call it: "UART0", "a digital line". */
  readonly name: string;
  /** As the board's silkscreen calls them: "GP4", "PB6". */
  readonly pins: readonly string[];
}

let owners: PinOwner[] = [];

/** Takes all of the owner's pins, or logs which one is in use and takes none. */
export function claimPins(owner: PinOwner): Status {
  for (const other of owners) {
    if (other === owner) return Status.Ok;
    for (const pin of owner.pins) {
      if (other.pins.indexOf(pin) < 0) continue;
      log.error("%s cannot have %s: %s is using it", owner.name, pin, other.name);
      return Status.AlreadyExists;
    }
  }
  if (owner.pins.length > 0) owners.push(owner);
  return Status.Ok;
}

/** Whether anyone holds one of the pins that `owner` would need. */
export function isPinTaken(owner: PinOwner): boolean {
  return owners.some((other) => other.pins.some((pin) => owner.pins.indexOf(pin) >= 0));
}

export function releasePins(owner: PinOwner): void {
  owners = owners.filter((other) => other !== owner);
}

/** For tests, in which one process stands for many chips. */
export function releaseAllPins(): void {
  owners = [];
}
