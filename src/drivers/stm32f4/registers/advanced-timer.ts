// What TIM1 has besides.

import { register } from "../../../io/register.ts";

export const BDTR = register(0x44, { MOE: 15 });
