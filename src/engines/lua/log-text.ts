// The database strings of logs, for the logger and for the tool that finds them in source.

/** The logger's methods, from the least severe. */
export const LEVELS: readonly string[] = ["debug", "info", "warn", "error", "critical"];

export const DROPPED_TEXT = "■msg♦%u logs dropped■level♦WARN■module♦purslane■dropped♦%u";

/** The module travels as an argument, so a call's text alone decides its token. */
export function logText(format: string, level: string, hasTime: boolean): string {
  const time = hasTime ? "■time_us♦%llu" : "";
  return `■msg♦${format}■level♦${level.toUpperCase()}■module♦%s${time}`;
}
