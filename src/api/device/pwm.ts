export type { PwmOptions, PwmOutput } from "../../io/pwm/pwm-output.ts";
