import type ts from "typescript";

interface Edit {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

/** Changes to source text that keep every line where it is, so that no source map is needed. */
export class Edits {
  private readonly byFile = new Map<ts.SourceFile, Edit[]>();
  private readonly replaced = new Set<ts.Node>();

  replaceRange(file: ts.SourceFile, start: number, end: number, text: string): void {
    const edits = this.byFile.get(file) ?? [];
    edits.push({ start, end, text });
    this.byFile.set(file, edits);
  }

  replace(node: ts.Node, text: string): void {
    this.replaceRange(node.getSourceFile(), node.getStart(), node.end, text);
    this.replaced.add(node);
  }

  /** Whether nothing is left of `node`, as of a constant that was folded. */
  isReplaced(node: ts.Node): boolean {
    return this.replaced.has(node);
  }

  /** Whether `node` is inside text that has been replaced. */
  covers(node: ts.Node): boolean {
    const edits = this.byFile.get(node.getSourceFile()) ?? [];
    return edits.some(({ start, end }) => start <= node.getStart() && node.end <= end);
  }

  insert(file: ts.SourceFile, position: number, text: string): void {
    this.replaceRange(file, position, position, text);
  }

  /** Replaces all of `node` but `kept`: `texts` go before, between and after those. */
  replaceAround(node: ts.Node, kept: readonly ts.Node[], texts: readonly string[]): void {
    texts.forEach((text, i) => {
      const start = i === 0 ? node.getStart() : kept[i - 1].end;
      this.replaceRange(node.getSourceFile(), start, kept[i]?.getStart() ?? node.end, text);
    });
  }

  apply(file: ts.SourceFile): string {
    const edits = (this.byFile.get(file) ?? []).sort((a, b) => a.start - b.start || a.end - b.end);
    let output = "";
    let position = 0;
    for (const { start, end, text } of edits) {
      if (start < position) throw new Error(`overlapping edits in ${file.fileName} at ${start}`);
      const lineBreaks = file.text.slice(start, end).replace(/[^\n]/g, "");
      // Inside a closing parenthesis, a line break cannot end the statement.
      const split = text.endsWith(")") ? text.length - 1 : text.length;
      output +=
        file.text.slice(position, start) + text.slice(0, split) + lineBreaks + text.slice(split);
      position = end;
    }
    return output + file.text.slice(position);
  }
}
