// JavaScript's operators on constants. The casts only quiet the type checker: strings and bigints
// behave here as they would at run time.

type Unary = (operand: number) => unknown;
type Binary = (left: number, right: number) => unknown;

export const UNARY: Readonly<Record<string, Unary | undefined>> = {
  "-": (a) => -a,
  "+": (a) => +a,
  "~": (a) => ~a,
  "!": (a) => !a,
};

export const BINARY: Readonly<Record<string, Binary | undefined>> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "%": (a, b) => a % b,
  "**": (a, b) => a ** b,
  "&": (a, b) => a & b,
  "|": (a, b) => a | b,
  "^": (a, b) => a ^ b,
  "<<": (a, b) => a << b,
  ">>": (a, b) => a >> b,
  ">>>": (a, b) => a >>> b,
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
  "===": (a, b) => a === b,
  "!==": (a, b) => a !== b,
  /* eslint-disable eqeqeq */
  "==": (a, b) => a == b,
  "!=": (a, b) => a != b,
  /* eslint-enable eqeqeq */
};

/** Whether the left operand alone is the result. */
export const SHORT_CIRCUITS: Readonly<Record<string, ((left: unknown) => boolean) | undefined>> = {
  "&&": (left) => !left,
  "||": (left) => !!left,
  "??": (left) => left !== undefined && left !== null,
};
