// A profile in V8's format, which Chrome's tools and VS Code open.
import type { Profiler as V8 } from "node:inspector";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { sourcePath } from "../../base/package-root.ts";
import type { CallNode, Profiler } from "./profiler.ts";
import type { SourceFunctions } from "./source-functions.ts";

/** Chrome takes a time of 0 for none, and then draws nothing. */
const START_US = 1;

function urlOf(root: string, file: string): string {
  const inLibrary = /^purslane\/(.*)/s.exec(file)?.[1];
  return pathToFileURL(inLibrary ? sourcePath(inLibrary) : resolve(root, file)).href;
}

export function toCpuProfile(
  { root, timeline }: Profiler,
  functions: SourceFunctions,
  folder: string,
): V8.Profile {
  const nodes: V8.ProfileNode[] = [];
  const idOf = new Map<CallNode, number>();
  const scriptIds = new Map([["", 0]]);
  // Our tree has a node for each line, and V8's one for each function.
  const merged = new Map<string, V8.ProfileNode>();

  const visit = (node: CallNode, parent: V8.ProfileNode | undefined): void => {
    const { label } = node;
    const fn = typeof label === "string" ? undefined : functions.around(label);
    const url = fn ? urlOf(folder, fn.file) : "";
    const functionName = fn?.name ?? (label as string);
    const lineNumber = (fn?.line ?? 0) - 1;
    const key = `${parent?.id} ${functionName} ${url} ${lineNumber}`;
    let entry = merged.get(key);
    if (!entry) {
      if (!scriptIds.has(url)) scriptIds.set(url, scriptIds.size);
      const scriptId = String(scriptIds.get(url));
      const callFrame = { functionName, scriptId, url, lineNumber, columnNumber: fn ? 0 : -1 };
      entry = { id: nodes.length + 1, callFrame, hitCount: 0, children: [] };
      merged.set(key, entry);
      nodes.push(entry);
      parent?.children?.push(entry.id);
    }
    if (typeof label !== "string" && node.cycles > 0) {
      const tick = (entry.positionTicks ??= []).find(({ line }) => line === label.line);
      if (tick) tick.ticks += node.cycles;
      else entry.positionTicks.push({ line: label.line, ticks: node.cycles });
    }
    idOf.set(node, entry.id);
    for (const child of node.children.values()) visit(child, entry);
  };
  visit(root, undefined);

  const unordered = [...idOf.keys()].filter(({ unorderedUs }) => unorderedUs > 0);
  const spans = [...timeline, ...unordered.map((node) => ({ node, us: node.unorderedUs }))];
  const samples: number[] = [];
  const timeDeltas: number[] = [];
  let [nowUs, writtenUs] = [0, 0];
  // A sample lasts until the next one, so the last is repeated to end it.
  for (const { node, us } of [...spans, ...spans.slice(-1).map(({ node }) => ({ node, us: 0 }))]) {
    const id = idOf.get(node) as number;
    nodes[id - 1].hitCount = (nodes[id - 1].hitCount ?? 0) + 1;
    samples.push(id);
    timeDeltas.push(Math.round(nowUs) - writtenUs);
    writtenUs = Math.round(nowUs);
    nowUs += us;
  }
  return { nodes, startTime: START_US, endTime: START_US + writtenUs, samples, timeDeltas };
}
