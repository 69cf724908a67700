// Code that handles every kind of object must not spell the name of one: the image would then hold
// that built-in whether or not the program uses it. So kinds go by their tag, as `[object Map]`.

export function tagOf(value: unknown): string {
  return Object.prototype.toString.call(value);
}

/** `Map`, for `[object Map]`. */
export function nameInTag(tag: string): string {
  return tag.slice("[object ".length, -1);
}

export function isBox(tag: string): boolean {
  return (
    tag === "[object Number]" ||
    tag === "[object String]" ||
    tag === "[object Boolean]" ||
    tag === "[object BigInt]"
  );
}
