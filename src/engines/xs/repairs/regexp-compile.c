// From a pattern to a program. The build runs this too, to refuse a literal that the chip would.
#include "regexp.h"

// Each level of groups takes some of the C stack. Sequences and alternatives take none.
#define MAX_DEPTH 64

static void set(ReCompiler* c, int at, int word) {
  if (c->code) c->code[at] = word;
}

static int instruction(int op, int argument) { return op | (unsigned)argument << 8; }
static void put(ReCompiler* c, int word) { set(c, c->size++, word); }
static void emit(ReCompiler* c, int op, int argument) { put(c, instruction(op, argument)); }

/** Jumps are relative, so code can be moved. */
static void insert(ReCompiler* c, int at, const void* words, int count) {
  if (c->code) {
    memmove(c->code + at + count, c->code + at, (c->size - at) * sizeof(txInteger));
    memcpy(c->code + at, words, count * sizeof(txInteger));
  }
  c->size += count;
}

static void reverse(txInteger* first, txInteger* end) {
  for (; first < --end; first++) {
    txInteger word = *first;
    *first = *end;
    *end = word;
  }
}

static int new_registers(ReCompiler* c) { return (c->register_count += 2) - 2; }

static void put_range(ReCompiler* c, int first, int last) {
  put(c, first);
  put(c, first < 0 ? 0 : last);
}

static int class_member(ReCompiler* c) {
  if (!*c->at) return pl_regexp_fail(c, "Unterminated character class");
  return pl_regexp_skip(c, "\\") ? pl_regexp_escape(c, true) : pl_regexp_character(c);
}

static void character_class(ReCompiler* c, int direction) {
  int start = c->size++, op = pl_regexp_skip(c, "^") ? RE_NOT_CLASS : RE_CLASS;
  while (!c->error && !pl_regexp_skip(c, "]")) {
    int first = class_member(c), last = first;
    if (c->at[0] == '-' && c->at[1] != ']') {
      c->at++;
      last = class_member(c);
      if (first < 0 || last < 0) {
        if (c->flags & XS_REGEXP_U) pl_regexp_fail(c, "Invalid character class");
        put_range(c, first, first);
        put_range(c, '-', '-');
        first = last;
      }
      if (first > last) pl_regexp_fail(c, "Range out of order in character class");
    }
    put_range(c, first, last);
  }
  set(c, start, instruction(op | direction, c->size - start));
}

/** A character, or 0 less the letter of a class. */
static void single(ReCompiler* c, int character, int direction) {
  if (character >= 0) return emit(c, RE_CHARACTER | direction, character);
  emit(c, RE_CLASS | direction, 3);
  put_range(c, character, 0);
}

/** After a backslash. False, without moving, if what follows is some other escape. */
static bool reference(ReCompiler* c, int direction) {
  const char* start = c->at;
  int group;
  if ((c->flags & (XS_REGEXP_U | XS_REGEXP_N)) && pl_regexp_skip(c, "k<")) {
    group = pl_regexp_find_group(c, c->at);
    pl_regexp_skip_name(c);
    if (!group) pl_regexp_fail(c, "Invalid named capture referenced");
  } else if (*start == '0' || (group = pl_regexp_number(c)) < 0 || group >= c->group_count) {
    c->at = start;
    return false;
  }
  emit(c, RE_REFERENCE | direction, group);
  return true;
}

static bool read_counts(ReCompiler* c, ReLoop* loop) {
  const char* start = c->at;
  if (*start == '*' || *start == '+' || *start == '?') {
    loop->min = *c->at++ == '+';
    loop->max = *start == '?' ? 1 : RE_UNLIMITED;
    return true;
  }
  if (pl_regexp_skip(c, "{") && (loop->max = loop->min = pl_regexp_number(c)) >= 0) {
    if (pl_regexp_skip(c, ",") && (loop->max = pl_regexp_number(c)) < 0) loop->max = RE_UNLIMITED;
    if (pl_regexp_skip(c, "}")) return true;
  }
  c->at = start;
  return false;
}

/** Repeats the code from `start` on, if the pattern says to. */
static __attribute__((noinline)) void quantifier(ReCompiler* c, int start, int groups_before,
                                                 bool is_single) {
  ReLoop loop;
  if (!read_counts(c, &loop)) return;
  if (loop.min > loop.max) pl_regexp_fail(c, "numbers out of order in {} quantifier");
  loop.is_greedy = !pl_regexp_skip(c, "?");
  if (is_single && loop.is_greedy) {
    txInteger run[] = {instruction(RE_RUN, c->size - start + 3), loop.min, loop.max};
    return insert(c, start, run, RE_WORDS(run));
  }
  loop.enter = instruction(RE_ENTER, new_registers(c));
  loop.loop = RE_LOOP;
  // Its argument says whether a pass might match nothing.
  loop.pass = instruction(RE_PASS, !is_single);
  loop.length = c->size - start + RE_WORDS(ReLoop) + 1;
  loop.first_register = 2 * groups_before;
  loop.end_register = 2 * c->groups_seen;
  insert(c, start, &loop, RE_WORDS(ReLoop));
  emit(c, RE_REPEAT, c->size - start);
}

/** Compiles a term that is not a group. */
static __attribute__((noinline)) void simple_term(ReCompiler* c, int direction) {
  if (pl_regexp_skip(c, "^")) return put(c, RE_LINE_START);
  if (pl_regexp_skip(c, "$")) return put(c, RE_LINE_END);
  if (pl_regexp_skip(c, "\\b")) return emit(c, RE_BOUNDARY, true);
  if (pl_regexp_skip(c, "\\B")) return emit(c, RE_BOUNDARY, false);
  int start = c->size;
  bool is_single = true;
  ReLoop unused;
  if (pl_regexp_skip(c, "[")) {
    character_class(c, direction);
  } else if (pl_regexp_skip(c, ".")) {
    single(c, -'.', direction);
  } else if (pl_regexp_skip(c, "\\")) {
    is_single = !reference(c, direction);
    if (is_single) single(c, pl_regexp_escape(c, false), direction);
  } else if (read_counts(c, &unused)) {
    pl_regexp_fail(c, "Nothing to repeat");
  } else if ((c->flags & XS_REGEXP_U) && strchr("{}]", *c->at)) {
    pl_regexp_fail(c, "Lone quantifier brackets");
  } else {
    single(c, pl_regexp_character(c), direction);
  }
  quantifier(c, start, c->groups_seen, is_single);
}

static __attribute__((noinline)) int capture_group(ReCompiler* c) {
  int group = c->groups_seen++, name = 0;
  if (pl_regexp_skip(c, "?<")) {
    name = c->at - c->pattern;
    int first = pl_regexp_find_group(c, c->at);
    pl_regexp_skip_name(c);
    if (first != group) pl_regexp_fail(c, "Duplicate capture group name");
  } else if (*c->at == '?') {
    pl_regexp_fail(c, "Invalid group");
  }
  set(c, RE_NAMES + group, name);
  return group;
}

static void alternatives(ReCompiler* c, int direction);

/** After its opening parenthesis. */
static void group(ReCompiler* c, int direction) {
  int start = c->size, groups_before = c->groups_seen;
  bool looks_back = pl_regexp_skip(c, "?<=") || pl_regexp_skip(c, "?<!");
  bool may_repeat = true;
  if (looks_back || pl_regexp_skip(c, "?=") || pl_regexp_skip(c, "?!")) {
    bool is_negative = c->at[-1] == '!';
    may_repeat = !looks_back && !(c->flags & XS_REGEXP_U);
    emit(c, RE_LOOK, new_registers(c));
    put(c, 0);
    alternatives(c, looks_back ? RE_BACKWARD : 0);
    emit(c, RE_LOOK_END, c->size - start);
    if (is_negative) set(c, start + 1, c->size - start);
  } else if (pl_regexp_skip(c, "?:")) {
    alternatives(c, direction);
  } else {
    int first_register = 2 * capture_group(c) + !!direction;
    emit(c, RE_SAVE, first_register);
    alternatives(c, direction);
    emit(c, RE_SAVE, first_register ^ 1);
  }
  if (!pl_regexp_skip(c, ")")) pl_regexp_fail(c, "Unterminated group");
  if (may_repeat) quantifier(c, start, groups_before, false);
}

static void sequence(ReCompiler* c, int direction) {
  int start = c->size;
  while (*c->at && *c->at != '|' && *c->at != ')') {
    int term = c->size;
    if (pl_regexp_skip(c, "(")) {
      group(c, direction);
    } else {
      simple_term(c, direction);
    }
    // Looking back, the last term is matched first.
    if (direction && c->code) reverse(c->code + term, c->code + c->size);
  }
  if (direction && c->code) reverse(c->code + start, c->code + c->size);
}

static void alternatives(ReCompiler* c, int direction) {
  if (c->depth++ > MAX_DEPTH) pl_regexp_fail(c, "Groups are nested more than 64 deep");
  if ((char*)&direction < fxCStackLimit()) pl_regexp_fail(c, "Stack overflow");
  // Until the end is known, each jump to it holds the place of the one before.
  int last_jump = 0;
  for (;;) {
    int start = c->size;
    sequence(c, direction);
    if (!pl_regexp_skip(c, "|")) break;
    txInteger either = instruction(RE_EITHER, c->size - start + 2);
    insert(c, start, &either, 1);
    put(c, last_jump);
    last_jump = c->size - 1;
  }
  while (c->code && last_jump) {
    int jump = last_jump;
    last_jump = c->code[jump];
    c->code[jump] = instruction(RE_JUMP, c->size - jump);
  }
  c->depth--;
}

void pl_regexp_write(ReCompiler* c, const char* pattern, txInteger* code) {
  c->at = c->pattern = pattern;
  c->code = code;
  c->group_count = 1 + pl_regexp_find_group(c, NULL);
  c->groups_seen = 1;
  c->register_count = 2 * c->group_count;
  c->size = RE_NAMES + c->group_count + 1;
  alternatives(c, 0);
  if (*c->at) pl_regexp_fail(c, "Unmatched ')'");
  put(c, RE_MATCH);
  set(c, RE_FLAGS, c->flags);
  set(c, RE_GROUP_COUNT, c->group_count);
  set(c, RE_NAMES, 0);
  set(c, RE_NAMES + c->group_count, c->register_count);
}

const char* pl_regexp_measure(ReCompiler* c, const char* pattern, const char* flags) {
  // In the order of the engine's XS_REGEXP_ bits.
  static const char LETTERS[] = "gimgsuyd";
  *c = (ReCompiler){0};
  for (; *flags; flags++) {
    const char* letter = strchr(LETTERS, *flags);
    if (!letter || (c->flags & 1 << (letter - LETTERS))) return "Invalid flags; the image has dgimsuy";
    c->flags |= 1 << (letter - LETTERS);
  }
  pl_regexp_write(c, pattern, NULL);
  return c->error;
}
