import { log } from "purslane/log";

function exactly(_: string, value: unknown): unknown {
  if (ArrayBuffer.isView(value)) return `${value.constructor.name} ${(value as Uint8Array).join()}`;
  if (Object.is(value, -0)) return "-0";
  return value === undefined || (typeof value === "number" && !isFinite(value))
    ? `${value}`
    : value;
}

/** Logs what each step gives or throws, in a form that tells all values apart. */
export function show(label: string, ...steps: (() => unknown)[]): void {
  for (const step of steps) {
    let text: string;
    try {
      text = JSON.stringify(step(), exactly);
    } catch (error) {
      text = error instanceof TypeError ? "TypeError" : String(error);
    }
    for (let at = 0; at < text.length; at += 100) log.info(`${label}: ${text.slice(at, at + 100)}`);
  }
}
