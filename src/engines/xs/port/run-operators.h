// Part of pl_interpret: operators. The left operand is top[1], and the result takes its place.
#ifdef PL_HANDLERS
// clang-format off
ON(ADD, add), ON(SUBTRACT, subtract), ON(MULTIPLY, multiply), ON(DIVIDE, calculate),
ON(MODULO, calculate), ON(INCREMENT, increment), ON(DECREMENT, decrement), ON(MINUS, negate),
ON(TO_NUMERIC, to_numeric), ON(TO_STRING, to_string), ON(NOT, not), ON(BIT_AND, and), ON(BIT_OR, or),
ON(BIT_XOR, xor), ON(LEFT_SHIFT, shift_left), ON(SIGNED_RIGHT_SHIFT, shift_right),
ON(UNSIGNED_RIGHT_SHIFT, shift_unsigned), ON(LESS, less), ON(LESS_EQUAL, at_most), ON(MORE, more),
ON(MORE_EQUAL, at_least), ON(STRICT_EQUAL, equal), ON(STRICT_NOT_EQUAL, unequal), ON(TYPEOF, type_of),
ON(EQUAL, equal), ON(NOT_EQUAL, unequal), ON(VOID, discard),
// clang-format on
#else

#define LEFT top[1].value.integer
#define RIGHT top->value.integer
#define ARE_INTEGERS __builtin_expect(KIND(top) == XS_INTEGER_KIND && KIND(top + 1) == XS_INTEGER_KIND, 1)
#define GIVE(result) \
  LEFT = (result);   \
  top++;             \
  NEXT(1)

add:
  if (ARE_INTEGERS && !__builtin_add_overflow(LEFT, RIGHT, &count)) {
    GIVE(count);
  }
  goto calculate;
subtract:
  if (ARE_INTEGERS && !__builtin_sub_overflow(LEFT, RIGHT, &count)) {
    GIVE(count);
  }
  goto calculate;
multiply:
  if (ARE_INTEGERS && (txU4)(LEFT | RIGHT) >> 15 == 0) {
    GIVE(LEFT * RIGHT);
  }
calculate:
  SAVE();
  REQUIRE(pl_calculate(the, *pc));
  top++;
  NEXT(1);

increment:
  REQUIRE(KIND(top) == XS_INTEGER_KIND && RIGHT != INT32_MAX);
  RIGHT++;
  NEXT(1);
decrement:
  REQUIRE(KIND(top) == XS_INTEGER_KIND && RIGHT != INT32_MIN);
  RIGHT--;
  NEXT(1);
negate:
  if (KIND(top) == XS_NUMBER_KIND) {
    ((txU4*)&top->value)[1] ^= 1u << 31;
    NEXT(1);
  }
  REQUIRE(KIND(top) == XS_INTEGER_KIND && (txU4)RIGHT << 1);  // Neither -0 nor 2^31 is an integer.
  RIGHT = -RIGHT;
  NEXT(1);
to_numeric:
  REQUIRE(KIND(top) == XS_INTEGER_KIND || KIND(top) == XS_NUMBER_KIND);
  NEXT(1);
to_string:
  REQUIRE(KIND(top) <= XS_STRING_X_KIND);
  SAVE();
  if (!pl_is_string(top)) fxToString(the, top);
  NEXT(1);

#define ON_BITS(result)                  \
  if (!ARE_INTEGERS) goto make_integers; \
  GIVE(result)

make_integers:
  REQUIRE(pl_make_integers(top));
  NEXT(0);
and:
  ON_BITS(LEFT & RIGHT);
or:
  ON_BITS(LEFT | RIGHT);
xor:
  ON_BITS(LEFT ^ RIGHT);
shift_left:
  ON_BITS((txU4)LEFT << (RIGHT & 31));
shift_right:
  ON_BITS(LEFT >> (RIGHT & 31));
shift_unsigned:
  if (!ARE_INTEGERS) goto make_integers;
  LEFT = (txU4)LEFT >> (RIGHT & 31);
  if (LEFT < 0) fxUnsigned(the, top + 1, LEFT);
  top++;
  NEXT(1);

#define COMPARE(operator)            \
  if (!ARE_INTEGERS) goto compare;   \
  if (LEFT operator RIGHT) goto holds; \
  goto fails

less:
  COMPARE(<);
at_most:
  COMPARE(<=);
more:
  COMPARE(>);
at_least:
  COMPARE(>=);

// A branch usually follows, and then no boolean need be made.
holds:
  top++;
  if (pc[1] == XS_CODE_BRANCH_ELSE_1) {
    top++;
    NEXT(3);
  }
  top->kind = XS_BOOLEAN_KIND;
  top->value.boolean = true;
  NEXT(1);
fails:
  top++;
  if (pc[1] == XS_CODE_BRANCH_ELSE_1) {
    top++;
    NEXT(3 + (txS1)pc[2]);
  }
  top->kind = XS_BOOLEAN_KIND;
  top->value.boolean = false;
  NEXT(1);

equal:
  COMPARE(==);
unequal:
  COMPARE(!=);
compare:
  count = pl_compare(top, *pc);
decided:
  if (count > 0) goto holds;
  REQUIRE(count == 0);
  goto fails;

not:
  top->value.boolean = !(KIND(top) == XS_BOOLEAN_KIND ? top->value.boolean : pl_is_truthy(top));
  top->kind = XS_BOOLEAN_KIND;
  NEXT(1);

discard:
  top->kind = XS_UNDEFINED_KIND;
  NEXT(1);

type_of:
  top->value.string = (txString)pl_type_of(top);
  top->kind = XS_STRING_X_KIND;
  NEXT(1);

#endif
