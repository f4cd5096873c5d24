#include "ack.h"

#include <string.h>

static const char* value_of(const char* json, const char* key) {
  const char* found = strstr(json, key);
  if (!found) return "";
  found += strlen(key);
  return found + strspn(found, ": ");
}

static bool number(const char* text, uint32_t& value) {
  const size_t digits = strspn(text, "0123456789");
  if (!digits || digits > 9 || !strspn(text + digits, ",} ")) return false;
  for (value = 0; *text >= '0' && *text <= '9'; text++) value = value * 10 + (*text - '0');
  return true;
}

static bool is_string(const char* text, const char* expected) {
  const size_t length = strlen(expected);
  return *text == '"' && !strncmp(text + 1, expected, length) && text[length + 1] == '"';
}

uint8_t acknowledged(const char* json, const char* stream, uint32_t first, uint8_t count) {
  uint32_t from, to;
  if (!is_string(value_of(json, "\"stream\""), stream)) return 0;
  if (!number(value_of(json, "\"first\""), from) || !number(value_of(json, "\"last\""), to)) return 0;
  if (from > first || to < first) return 0;
  return to - first < count ? to - first + 1 : count;
}
