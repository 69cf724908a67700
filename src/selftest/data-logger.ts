// Ordinary application code: floats, objects, array callbacks, a Map and a template string.

interface Reading {
  channel: number;
  celsius: number;
}

const stepCounts = new Map<string, number>();
let stepIndex = 0;

export function dataLoggerStep(): string {
  const index = stepIndex++;
  const readings: Reading[] = [];
  for (let channel = 0; channel < 8; channel++) {
    readings.push({ channel, celsius: 18.3 + ((index + channel * 7) % 23) * 0.37 });
  }
  const mean = readings.reduce((sum, reading) => sum + reading.celsius, 0) / readings.length;
  const high = readings.filter((reading) => reading.celsius > mean);
  const place = index % 2 ? "inside" : "outside";
  stepCounts.set(place, (stepCounts.get(place) ?? 0) + 1);
  return `${place}: mean ${mean.toFixed(2)} C, ${high.length} above`;
}
