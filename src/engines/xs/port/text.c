// A string is stored as bytes, so finding its length or a character means reading it from the start.
// What was found in the last few long strings is kept, which makes a loop over one linear.
#include "port.h"

#define PLACE_COUNT 4
/** Reading so few characters is quicker than looking them up. */
#define SHORT 12
#define UNKNOWN -1

typedef struct {
  const char* text;
  int32_t length, bytes;
  /** So many characters at the start are known to be a byte each. */
  int32_t ascii;
  /** The last character that was looked for beyond those. */
  int32_t index, offset;
} Place;

/** The most recently used comes first. */
static Place places[PLACE_COUNT];

void pl_forget_texts(void) {
  for (int i = 0; i < PLACE_COUNT; i++) places[i].text = NULL;
}

static Place* place_of(const char* text) {
  if (places[0].text == text) return places;
  int at = 1;
  while (at < PLACE_COUNT - 1 && places[at].text != text) at++;
  Place place = places[at];
  for (; at > 0; at--) places[at] = places[at - 1];
  // Text anywhere else than in flash or a chunk may change behind our back.
  bool lasts = pl_is_in_flash(text) || pl_is_chunk(pl_machine, text);
  places[0] = place.text == text ? place : (Place){.text = lasts ? text : NULL, .length = UNKNOWN};
  return places;
}

static inline bool continues(char byte) { return (byte & 0xc0) == 0x80; }

static void find_ascii(Place* place, const char* text, int32_t limit) {
  int32_t count = place->ascii;
  while (count < limit && (uint8_t)(text[count] - 1) < 0x7f) count++;
  place->ascii = count;
}

/** NULL for a short string. */
static const Place* measured(const char* text) {
  if (places[0].text != text && memchr(text, 0, SHORT)) return NULL;
  Place* place = place_of(text);
  if (place->length == UNKNOWN) {
    find_ascii(place, text, INT32_MAX);
    place->length = place->ascii + fxUnicodeLength((txString)text + place->ascii);
    place->bytes = place->ascii + strlen(text + place->ascii);
  }
  return place;
}

int32_t pl_text_length(const char* text) {
  const Place* place = measured(text);
  return place ? place->length : fxUnicodeLength((txString)text);
}

int32_t pl_text_bytes(const char* text) {
  const Place* place = measured(text);
  return place ? place->bytes : (int32_t)strlen(text);
}

static void step_forward(Place* place, const char* text) {
  do place->offset++;
  while (continues(text[place->offset]));
  place->index++;
}

static void step_back(Place* place, const char* text) {
  do place->offset--;
  while (place->offset > 0 && continues(text[place->offset]));
  place->index--;
}

static Place* place_up_to(const char* text, int32_t limit) {
  Place* place = place_of(text);
  if (place->ascii < limit) find_ascii(place, text, limit);
  if (place->index < place->ascii) place->index = place->offset = place->ascii;
  return place;
}

int32_t pl_text_offset(const char* text, int32_t index) {
  if (index < SHORT) return fxUnicodeToUTF8Offset((txString)text, index);
  Place* place = place_up_to(text, index);
  if (index <= place->ascii) return index;
  while (place->index > index) step_back(place, text);
  while (place->index < index && text[place->offset]) step_forward(place, text);
  return place->index == index ? place->offset : -1;
}

int32_t pl_text_index(const char* text, int32_t offset) {
  if (offset < SHORT) return fxUTF8ToUnicodeOffset((txString)text, offset);
  Place* place = place_up_to(text, offset);
  if (offset <= place->ascii) return offset;
  while (place->offset > offset) step_back(place, text);
  while (place->offset < offset && text[place->offset]) step_forward(place, text);
  return place->offset == offset ? place->index : -1;
}
