// Date.parse: the ISO format, and the older forms as Node reads them. Local time is UTC.
#include "numbers.h"

#define NONE INT32_MAX

/** A token's kind is one of these, or the sign that it is. */
enum { END, NUMBER, SPACE, WORD, MONTH, HALF_DAY, ZONE, TIME_MARK, OTHER };

typedef struct {
  int kind, value, length;
  /** A number's first three digits, read as a fraction. */
  int thousandths;
} Token;

typedef struct {
  const char* at;
  Token next;
  int day[3], day_count, named_month;
  int time[4], time_count, half_day;
  int zone_sign, zone_hours, zone_minutes;
  bool is_iso, has_number;
} Parser;

static bool between(int value, int least, int most) { return least <= value && value <= most; }

static int character_at(const char* at) {
  txInteger character;
  fxUTF8Decode((txString)at, &character);
  return character;
}

static const char* past_character(const char* at) {
  while ((*++at & 0xc0) == 0x80) continue;
  return at;
}

static void read_word(Parser* p, Token* token) {
  static const char NAMES[] = "janfebmaraprmayjunjulaugsepoctnovdec" "am pm t  z  ut utcgmt" "edtestcdtcstmdtmstpdtpst";
  static const int8_t VALUES[] = {0, 12, 0, 0, 0, 0, 0, -4, -5, -5, -6, -6, -7, -7, -8};
  char start[3] = {' ', ' ', ' '};
  for (int c; (c = character_at(p->at)) >= 'A' && !fxIsSpace(c); p->at = past_character(p->at)) {
    if (token->length++ < 3) start[token->length - 1] = c < 0x80 ? c | 0x20 : '?';
  }
  token->kind = WORD;
  for (int i = 0; NAMES[3 * i]; i++) {
    if (memcmp(NAMES + 3 * i, start, 3) || (i >= 12 && token->length > 3)) continue;
    token->kind = i < 12 ? MONTH : i < 14 ? HALF_DAY : i == 14 ? TIME_MARK : ZONE;
    token->value = i < 12 ? i + 1 : VALUES[i - 12];
  }
}

static Token take(Parser* p) {
  Token taken = p->next, *token = &p->next;
  *token = (Token){END};
  int first = character_at(p->at);
  if (first <= 0) return taken;
  if (between(first, '0', '9')) {
    token->kind = NUMBER;
    for (int scale = 100; between(*p->at, '0', '9'); p->at++, scale /= 10, token->length++) {
      if (token->value < 100000000) token->value = token->value * 10 + *p->at - '0';
      token->thousandths += (*p->at - '0') * scale;
    }
  } else if (first >= 'A' && !fxIsSpace(first)) {
    read_word(p, token);
  } else {
    token->kind = fxIsSpace(first) ? SPACE : strchr(":-+.)", first) ? first : OTHER;
    // What is in parentheses is a comment.
    int depth = 0;
    do {
      depth += (*p->at == '(') - (*p->at == ')');
      p->at = past_character(p->at);
    } while (depth > 0 && *p->at);
  }
  return taken;
}

static bool skip(Parser* p, int kind) {
  bool is_next = p->next.kind == kind;
  if (is_next) take(p);
  return is_next;
}

static bool is_sign(Token token) { return token.kind == '+' || token.kind == '-'; }
static bool is_z(Token token) { return token.kind == ZONE && token.length == 1; }

static bool take_digits(Parser* p, int length, int least, int most, int* value) {
  if (p->next.kind != NUMBER || p->next.length != length) return false;
  if (!between(p->next.value, least, most)) return false;
  *value = take(p).value;
  return true;
}

static void set_zone(Parser* p, int hours) {
  p->zone_sign = hours < 0 ? -1 : 1;
  p->zone_hours = abs(hours);
  p->zone_minutes = 0;
}

static bool read_iso_time(Parser* p) {
  p->time_count = 4;
  if (!take_digits(p, 2, 0, 24, &p->time[0]) || !skip(p, ':')) return false;
  if (!take_digits(p, 2, 0, 59, &p->time[1])) return false;
  if (skip(p, ':')) {
    if (!take_digits(p, 2, 0, 59, &p->time[2])) return false;
    if (skip(p, '.')) {
      if (p->next.kind != NUMBER || (p->time[0] == 24 && p->next.value)) return false;
      p->time[3] = take(p).thousandths;
    }
  }
  if (is_z(p->next)) return take(p), true;
  if (!is_sign(p->next)) return true;
  p->zone_sign = take(p).kind == '+' ? 1 : -1;
  int both;
  if (take_digits(p, 4, 0, 2359, &both)) {
    p->zone_hours = both / 100;
    return (p->zone_minutes = both % 100) < 60;
  }
  return take_digits(p, 2, 0, 23, &p->zone_hours) && skip(p, ':') &&
         take_digits(p, 2, 0, 59, &p->zone_minutes);
}

/** Reads as much as is in the ISO format. False if no other format can follow. */
static bool read_iso(Parser* p) {
  int sign = is_sign(p->next) ? take(p).kind : 0;
  if (!take_digits(p, sign ? 6 : 4, 0, 999999, &p->day[0])) return true;
  if (sign == '-' && !p->day[0]) return true;
  if (sign == '-') p->day[0] *= -1;
  p->has_number = true;
  for (p->day_count = 1; p->day_count < 3 && skip(p, '-'); p->day_count++) {
    if (!take_digits(p, 2, 1, p->day_count == 1 ? 12 : 31, &p->day[p->day_count])) return true;
  }
  p->is_iso = p->next.kind == END || p->next.kind == TIME_MARK;
  return !skip(p, TIME_MARK) || (read_iso_time(p) && p->next.kind == END);
}

static bool add_time(Parser* p, int value) {
  if (p->time_count == 4) return false;
  p->time[p->time_count++] = value;
  return true;
}

static bool continues_time(Parser* p, int value) {
  return between(p->time_count, 1, 3) && value < (p->time_count == 3 ? 1000 : 60);
}

static bool place_number(Parser* p, int value) {
  p->has_number = true;
  if (skip(p, ':')) {
    if (skip(p, ':')) return !p->time_count && add_time(p, value) && add_time(p, 0);
    skip(p, '.');
    return add_time(p, value);
  }
  if (skip(p, '.') && continues_time(p, value)) {
    add_time(p, value);
    if (p->next.kind != NUMBER) return false;
    add_time(p, take(p).thousandths);
    p->time_count = 4;
  } else if (p->zone_hours != NONE && p->zone_minutes == NONE && value < 60) {
    p->zone_minutes = value;
  } else if (continues_time(p, value)) {
    add_time(p, value);
    p->time_count = 4;
    return p->next.kind == END || p->next.kind == SPACE || is_z(p->next) || is_sign(p->next);
  } else {
    if (p->day_count == 3) return false;
    p->day[p->day_count++] = value;
    skip(p, '-');
  }
  return true;
}

static bool read_offset(Parser* p, int sign) {
  Token number = p->next.kind == NUMBER ? take(p) : (Token){END};
  p->has_number = true;
  p->zone_sign = sign == '+' ? 1 : -1;
  bool has_minutes = number.length > 2 && p->next.kind != ':';
  p->zone_hours = has_minutes ? number.value / 100 : number.value;
  p->zone_minutes = has_minutes ? number.value % 100 : p->next.kind == ':' ? NONE : 0;
  return p->next.kind == ':' || between(number.length, 1, 4);
}

static bool place_token(Parser* p, Token token) {
  if (token.kind == NUMBER) return place_number(p, token.value);
  if (token.kind == HALF_DAY && p->time_count) {
    p->half_day = token.value;
  } else if (token.kind == MONTH) {
    p->named_month = token.value;
    skip(p, '-');
  } else if (token.kind == ZONE && p->has_number) {
    set_zone(p, token.value);
  } else if (between(token.kind, WORD, TIME_MARK)) {
    // Other words, such as the day of the week, may only come first.
    return !p->has_number && p->next.kind != NUMBER;
  } else if (is_sign(token) && (p->time_count || (p->zone_hours == 0 && p->zone_minutes == 0))) {
    return read_offset(p, token.kind);
  } else if (is_sign(token) || token.kind == ')') {
    return !p->has_number;
  }
  return true;
}

static double days_since_1970(int year, int month, int day) {
  // Counting years from March puts each leap day at the end of one.
  int years = year + 400000 - (month < 3);
  int days = years * 365 + years / 4 - years / 100 + years / 400 + ((month + 9) % 12 * 306 + 5) / 10;
  return days + day - 719469 - 1000 * 146097;
}

static double time_value(Parser* p) {
  int* parts = p->day;
  bool starts_with_year = p->is_iso || !between(parts[0], 1, 31);
  int year = parts[starts_with_year ? 0 : p->named_month ? 1 : 2];
  int month = p->named_month ? p->named_month : parts[starts_with_year];
  int day = parts[starts_with_year + !p->named_month];
  if (!p->is_iso && between(year, 0, 99)) year += year < 50 ? 2000 : 1900;
  if (!p->day_count || abs(year) > 300000 || !between(month, 1, 12) || !between(day, 1, 31)) return NAN;

  int hours = p->time[0];
  if (p->half_day != NONE) hours = hours > 12 ? NONE : hours % 12 + p->half_day;
  if (hours > 24 || p->time[1] > 59 || p->time[2] > 59 || p->time[3] > 999) return NAN;
  int within_hour = (p->time[1] * 60 + p->time[2]) * 1000 + p->time[3];
  if (hours == 24 && within_hour) return NAN;
  double zone = p->zone_sign * (p->zone_hours * 60.0 + (p->zone_minutes == NONE ? 0 : p->zone_minutes));
  double value = ((days_since_1970(year, month, day) * 24 + hours) * 60 - zone) * 60000 + within_hour;
  return fabs(value) <= 8.64e15 ? value : NAN;
}

void fx_Date_parse(txMachine* the) {
  Parser p = {.at = mxArgc > 0 ? fxToString(the, mxArgv(0)) : "", .day = {1, 1, 1},
              .half_day = NONE, .zone_hours = NONE, .zone_minutes = NONE};
  take(&p);
  bool is_valid = read_iso(&p);
  while (is_valid && p.next.kind != END) is_valid = place_token(&p, take(&p));
  fxNumber(the, mxResult, is_valid ? time_value(&p) : NAN);
}
