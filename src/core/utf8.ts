/** The UTF-8 form of `text`. A lone surrogate becomes U+FFFD. */
export function utf8Bytes(text: string): number[] {
  const bytes: number[] = [];
  for (const character of text) {
    let point = character.codePointAt(0) as number;
    if (point >= 0xd800 && point <= 0xdfff) point = 0xfffd;
    const following = point < 0x80 ? 0 : point < 0x800 ? 1 : point < 0x10000 ? 2 : 3;
    const marker = following === 0 ? 0 : (0xff80 >>> following) & 0xff;
    bytes.push(marker | (point >>> (6 * following)));
    for (let i = following - 1; i >= 0; i--) bytes.push(0x80 | ((point >>> (6 * i)) & 0x3f));
  }
  return bytes;
}
