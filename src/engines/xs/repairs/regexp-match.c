// Runs a regular expression's program by backtracking, with no recursion.
#include "regexp.h"

/** What to do on failure: a choice to go back to, or a register to restore on the way. */
enum { CHOICE, RESTORE, SHORTER_RUN, SHORTEST_RUN };

typedef struct {
  /** One of those, and above its two bits an instruction's place or a register. */
  txInteger what;
  txInteger value;
} Entry;

typedef struct {
  const txInteger *code, *pc;
  txInteger* registers;
  const char *text, *at;
  int flags;
  Entry *bottom, *top, *limit;
} Matcher;

static bool is_unicode(const Matcher* m) { return m->flags & XS_REGEXP_U; }

static const char* unit_before(const char* at) {
  while ((*--at & 0xc0) == 0x80) continue;
  return at;
}

/** Whether `at` is between the surrogates of a pair, and the pattern takes pairs as one. */
static bool splits_pair(const Matcher* m, const char* at) {
  const uint8_t* bytes = (const uint8_t*)at;
  return is_unicode(m) && at - m->text >= 3 && bytes[0] == 0xed && bytes[1] >= 0xb0 &&
         bytes[-3] == 0xed && bytes[-2] >> 4 == 0xa;
}

/** Moves `at` over one character and gives it, or -1 at the end of the text. */
static int step(const Matcher* m, const char** at, bool backward) {
  if (!backward) return **at ? pl_regexp_decode(at, is_unicode(m)) : -1;
  if (*at == m->text) return -1;
  const char* start = unit_before(*at);
  *at = start = splits_pair(m, start) ? start - 3 : start;
  return pl_regexp_decode(&start, is_unicode(m));
}

static int peek(const Matcher* m, bool backward) {
  const char* at = m->at;
  return step(m, &at, backward);
}

static int canonical(const Matcher* m, int character) {
  return m->flags & XS_REGEXP_I ? pl_canonical_case(character, is_unicode(m)) : character;
}

static bool is_line_end(int character) {
  return character == '\n' || character == '\r' || character >> 1 == 0x2028 >> 1;
}

static bool is_word(const Matcher* m, int character) {
  if (character >= 0x80) character = canonical(m, character);
  return character - 0u - '0' < 10 || (character | 0x20u) - 'a' < 26 || character == '_';
}

static bool is_of_kind(const Matcher* m, int letter, int character) {
  if (letter == '.') return (m->flags & XS_REGEXP_S) || !is_line_end(character);
  int kind = letter | 0x20;
  bool is_member = kind == 'd'   ? character - 0u - '0' < 10
                   : kind == 'w' ? is_word(m, character)
                                 : fxIsSpace(character);
  return is_member == (letter == kind);
}

static bool class_has(const Matcher* m, const txInteger* pc, int character) {
  int folded = canonical(m, character);
  for (const txInteger *range = pc + 1, *end = pc + (*pc >> 8); range < end; range += 2) {
    bool is_member = range[0] < 0              ? is_of_kind(m, -range[0], character)
                     : m->flags & XS_REGEXP_I ? pl_range_has_case(range[0], range[1], folded, is_unicode(m))
                                               : range[0] <= character && character <= range[1];
    if (is_member) return true;
  }
  return false;
}

/** Moves over one character if it is the one, or of the class, at `pc`. */
static bool take(Matcher* m, const txInteger* pc) {
  const char* at = m->at;
  int character = step(m, &at, *pc & RE_BACKWARD), op = *pc & 0x7f;
  if (character < 0) return false;
  bool fits = op == RE_CHARACTER ? character == *pc >> 8 || canonical(m, character) == canonical(m, *pc >> 8)
                                 : class_has(m, pc, character) == (op == RE_CLASS);
  if (fits) m->at = at;
  return fits;
}

static bool take_reference(Matcher* m, const txInteger* offsets, bool backward) {
  if (offsets[0] < 0 || offsets[1] < 0) return true;
  const char *from = m->text + offsets[backward], *end = m->text + offsets[!backward];
  while (backward ? from > end : from < end) {
    int character = step(m, &m->at, backward);
    if (character < 0 || canonical(m, character) != canonical(m, step(m, &from, backward))) return false;
  }
  return true;
}

/** Counts past the limit without writing, which the main loop then sees. */
static void push(Matcher* m, int kind, int index, int value) {
  if (m->top < m->limit) *m->top = (Entry){kind | index << 2, value};
  m->top++;
}

static void push_place(Matcher* m, int kind, const txInteger* pc) {
  push(m, kind, pc - m->code, m->at - m->text);
}

static void assign(Matcher* m, int index, int value) {
  if (m->registers[index] == value) return;
  push(m, RESTORE, index, m->registers[index]);
  m->registers[index] = value;
}

/** However long it is, a run of single characters takes two entries. */
static bool take_run(Matcher* m, const txInteger* pc) {
  int count = 0;
  for (; count < pc[1]; count++) {
    if (!take(m, pc + 3)) return false;
  }
  int shortest = m->at - m->text;
  while (count < pc[2] && take(m, pc + 3)) count++;
  if (count > pc[1]) {
    push(m, SHORTEST_RUN, 0, shortest);
    push_place(m, SHORTER_RUN, pc);
  }
  return true;
}

static Entry* pop(Matcher* m) {
  Entry* entry = --m->top;
  if ((entry->what & 3) == RESTORE) m->registers[entry->what >> 2] = entry->value;
  return entry;
}

static bool backtrack(Matcher* m) {
  while (m->top > m->bottom) {
    Entry* entry = pop(m);
    int kind = entry->what & 3;
    if (kind != CHOICE && kind != SHORTER_RUN) continue;
    m->pc = m->code + (entry->what >> 2);
    m->at = m->text + entry->value;
    if (kind == SHORTER_RUN) {
      step(m, &m->at, !(m->pc[3] & RE_BACKWARD));
      entry->value = m->at - m->text;
      m->top += entry->value == entry[-1].value ? -1 : 1;
      m->pc += *m->pc >> 8;
    }
    return true;
  }
  return false;
}

static const txInteger* choose_pass(Matcher* m, const ReLoop* loop) {
  int count = m->registers[loop->enter >> 8];
  const txInteger* exit = &loop->enter + loop->length;
  if (count < loop->min) return &loop->pass;
  if (count == loop->max) return exit;
  push_place(m, CHOICE, loop->is_greedy ? exit : &loop->pass);
  return loop->is_greedy ? &loop->pass : exit;
}

static void start_pass(Matcher* m, const ReLoop* loop) {
  for (int i = loop->first_register; i < loop->end_register; i++) assign(m, i, -1);
  if (loop->pass >> 8) assign(m, (loop->enter >> 8) + 1, m->at - m->text);
}

/** A pass that was not needed fails if it matched nothing. */
static bool end_pass(Matcher* m, const ReLoop* loop) {
  int index = loop->enter >> 8, count = m->registers[index];
  if (count >= loop->min && m->registers[index + 1] == m->at - m->text) return false;
  if (count < loop->min || loop->max != RE_UNLIMITED) assign(m, index, count + 1);
  m->pc = &loop->loop;
  return true;
}

/** An assertion that has matched is never tried another way. */
static bool end_look(Matcher* m, const txInteger* look) {
  const txInteger* saved = m->registers + (*look >> 8);
  Entry* kept = m->bottom + saved[0];
  if (look[1]) {
    while (m->top > kept) pop(m);
    return false;
  }
  for (Entry* entry = kept; entry < m->top; entry++) {
    if ((entry->what & 3) == RESTORE) *kept++ = *entry;
  }
  m->top = kept;
  m->at = m->text + saved[1];
  return true;
}

/** Runs one instruction, and says whether it succeeded. */
static bool advance(Matcher* m) {
  const txInteger* pc = m->pc++;
  int op = *pc & 0x7f, argument = *pc >> 8;
  switch (op) {
    case RE_CLASS:
    case RE_NOT_CLASS:
      m->pc = pc + argument;
      // fall through
    case RE_CHARACTER:
      return take(m, pc);
    case RE_LINE_START:
    case RE_LINE_END: {
      int character = peek(m, op == RE_LINE_START);
      return character < 0 || ((m->flags & XS_REGEXP_M) && is_line_end(character));
    }
    case RE_BOUNDARY:
      return (is_word(m, peek(m, true)) != is_word(m, peek(m, false))) == argument;
    case RE_REFERENCE:
      return take_reference(m, m->registers + 2 * argument, *pc & RE_BACKWARD);
    case RE_SAVE:
      assign(m, argument, m->at - m->text);
      return true;
    case RE_EITHER:
      push_place(m, CHOICE, pc + argument);
      return true;
    case RE_JUMP:
      m->pc = pc + argument;
      return true;
    case RE_RUN:
      m->pc = pc + argument;
      return take_run(m, pc);
    case RE_ENTER:
      assign(m, argument, 0);
      return true;
    case RE_LOOP:
      m->pc = choose_pass(m, (const ReLoop*)(pc - 1));
      return true;
    case RE_PASS:
      start_pass(m, (const ReLoop*)(pc + 1) - 1);
      return true;
    case RE_REPEAT:
      return end_pass(m, (const ReLoop*)(pc - argument));
    case RE_LOOK:
      m->registers[argument] = m->top - m->bottom;
      m->registers[argument + 1] = m->at - m->text;
      if (*m->pc++) push_place(m, CHOICE, pc + pc[1]);
      return true;
    default:
      return end_look(m, pc - argument);
  }
}

typedef enum { NOT_FOUND, FOUND, NEEDS_ROOM } Outcome;

/** Leaves `*offset` where the last try started. */
static Outcome search(Matcher* m, int* offset) {
  const txInteger* first = m->code + RE_FIRST_INSTRUCTION(m->code);
  bool is_anchored = (m->flags & XS_REGEXP_Y) || (*first == RE_LINE_START && !(m->flags & XS_REGEXP_M));
  const char* start = m->text + *offset;
  if (splits_pair(m, start)) start -= 3;
  // A try that fails restores them all.
  memset(m->registers, -1, RE_REGISTER_COUNT(m->code) * sizeof(txInteger));
  m->top = m->bottom;
  do {
    *offset = start - m->text;
    m->at = start;
    m->pc = first;
    do {
      if (m->top > m->limit) return NEEDS_ROOM;
      if (*m->pc != RE_MATCH) continue;
      m->registers[0] = *offset;
      m->registers[1] = m->at - m->text;
      return FOUND;
    } while (advance(m) || backtrack(m));
  } while (!is_anchored && step(m, &start, false) >= 0);
  return NOT_FOUND;
}

bool pl_regexp_match(txMachine* the, txSlot* regexp, txSlot* subject, int offset) {
  // The free part of the script stack serves most matches.
  Matcher m = {.bottom = (Entry*)the->stackBottom, .limit = (Entry*)the->stack};
  for (;;) {
    m.code = regexp->value.regexp.code;
    m.registers = regexp->value.regexp.data;
    m.text = subject->value.string;
    m.flags = m.code[RE_FLAGS];
    Outcome outcome = search(&m, &offset);
    if (outcome != NEEDS_ROOM) return outcome == FOUND;
    // Nothing refers to this chunk, and nothing is allocated while it is in use.
    int count = (m.limit - m.bottom) * 3 / 2 + 64;
    m.bottom = fxNewChunk(the, count * sizeof(Entry));
    m.limit = m.bottom + count;
  }
}
