import { register } from "../../../io/register.ts";

export const IWDG_BASE = 0x40003000;

export const KR = register(0x00, { KEY: [15, 0] });
export const PR = register(0x04, { PR: [2, 0] });
export const RLR = register(0x08, { RL: [11, 0] });
export const SR = register(0x0c, { RVU: 1, PVU: 0 });

export enum WatchdogKey {
  Unlock = 0x5555,
  Reload = 0xaaaa,
  Start = 0xcccc,
}
