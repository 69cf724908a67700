import { register } from "../../../io/register.ts";

export const SYSCFG_BASE = 0x40013800;

/** The first of four registers that give each EXTI line four bits: the port that it listens to. */
export const EXTICR1 = register(0x08);
