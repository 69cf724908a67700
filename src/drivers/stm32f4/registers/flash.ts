import { register } from "../../../io/register.ts";

export const FLASH_BASE = 0x40023c00;

export const ACR = register(0x00, { DCEN: 10, ICEN: 9, PRFTEN: 8, LATENCY: [2, 0] });
