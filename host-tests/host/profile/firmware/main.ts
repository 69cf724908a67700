import { log } from "purslane/log";
import { micros } from "purslane/time";

const samples = new Int16Array(200).map((_, i) => i * 3);

function total(values: Int16Array): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i]; // interpreted
  return sum;
}

class Journal {
  entries: string[] = [];

  note(value: number): void {
    for (let i = 0; i < 30; i++) this.entries.push(JSON.stringify({ value, i })); // allocating
    this.entries = [];
  }
}

function largest(values: Int16Array): number {
  try {
    let found = values[0];
    for (let i = 0; i < 60; i++) found = Math.max(found, values[i]);
    return found;
  } catch {
    return 0;
  }
}

/** @native */
function energy(values: Int16Array): number {
  let sum = 0.5;
  for (const value of values) {
    sum += Math.sqrt(value) * 1.5; // native
  }
  return sum;
}

const journal = new Journal();
let [steps, totalUs, energyUs] = [0, 0, 0];
const timer = setInterval(() => {
  const start = micros();
  const sum = total(samples) + total(samples);
  const middle = micros();
  const value = energy(samples);
  energyUs += micros() - middle;
  totalUs += middle - start;
  journal.note(sum + largest(samples));
  log.info("%s: %f", "a line that is too long for the UART's FIFO alone", value);
  if (++steps < 40) return;
  clearInterval(timer);
  log.info("took %u and %u us", totalUs, energyUs);
}, 20);
