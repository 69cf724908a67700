/** A small ELF file that holds only these sections. */
export function buildElf(
  sections: Record<string, Uint8Array>,
  { wordSize = 4, little = true } = {},
) {
  const names = Buffer.from(`\0${[...Object.keys(sections), ".shstrtab"].join("\0")}\0`);
  const contents = Object.entries({ ...sections, ".shstrtab": names });
  const headerSize = 40 + 3 * wordSize;
  const entrySize = 16 + 6 * wordSize;
  const tableEnd = headerSize + entrySize * (contents.length + 1);
  const file = Buffer.concat([Buffer.alloc(tableEnd), ...contents.map(([, data]) => data)]);
  const put = (at: number, size: number, value: number) => {
    const bytes = Buffer.from(value.toString(16).padStart(2 * size, "0"), "hex");
    file.set(little ? bytes.reverse() : bytes, at);
  };

  file.set([0x7f, 0x45, 0x4c, 0x46, wordSize / 4, little ? 1 : 2, 1]);
  put(24 + 2 * wordSize, wordSize, headerSize);
  put(headerSize - 6, 2, entrySize);
  put(headerSize - 4, 2, contents.length + 1);
  put(headerSize - 2, 2, contents.length);
  let offset = tableEnd;
  contents.forEach(([name, data], index) => {
    const at = headerSize + entrySize * (index + 1);
    put(at, 4, names.indexOf(`\0${name}\0`) + 1);
    put(at + 4, 4, 1);
    put(at + 8 + 2 * wordSize, wordSize, offset);
    put(at + 8 + 3 * wordSize, wordSize, data.length);
    offset += data.length;
  });
  return file;
}

export function buildArchive(members: Record<string, Uint8Array>) {
  const parts = Object.entries(members).flatMap(([name, data]) => [
    Buffer.from(`${name.padEnd(48)}${String(data.length).padEnd(10)}\`\n`),
    data,
    Buffer.from("\n".repeat(data.length % 2)),
  ]);
  return Buffer.concat([Buffer.from("!<arch>\n"), ...parts]);
}
