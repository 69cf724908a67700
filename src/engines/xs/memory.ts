declare function $collect(): void;
declare function $memory(which: 0 | 1): number;

export function collectGarbage(): void {
  $collect();
}

export function memoryInUse(): number {
  return $memory(0);
}

export function memoryFree(): number {
  return $memory(1);
}
