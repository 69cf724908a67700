// Repairs to faults in XS itself. docs/xs-language.md lists them.
import type { Patch } from "../patch.ts";
import { LANGUAGE } from "./language.ts";
import { LIBRARY } from "./library.ts";
import { MESSAGES } from "./messages.ts";
import { NUMBERS } from "./numbers.ts";

export const REPAIRS: readonly Patch[] = [...LANGUAGE, ...NUMBERS, ...LIBRARY, ...MESSAGES];
