#include "nmea.h"

#include <string.h>

#include "calendar.h"
#include "hex.h"

namespace {

enum Field { TIME = 1, STATUS, LAT, NORTH_SOUTH, LON, EAST_WEST, KNOTS, DATE = 9, MODE = 12 };
constexpr int32_t BAD = -1;

bool is_digit(char c) { return c >= '0' && c <= '9'; }

// A field's number times ten to the power of `decimals`, or BAD.
int32_t scaled(const char* text, uint8_t most_digits, uint8_t decimals) {
  if (!is_digit(*text)) return BAD;
  uint32_t value = 0;
  for (; is_digit(*text); text++) {
    if (!most_digits--) return BAD;
    value = value * 10 + (*text - '0');
  }
  if (*text == '.') text++;
  while (decimals--) {
    if (value >= 200000000) return BAD;
    value = value * 10 + (is_digit(*text) ? *text++ - '0' : 0);
  }
  while (is_digit(*text)) text++;
  return *text == ',' || *text == '*' ? int32_t(value) : BAD;
}

bool coordinate(const char* text, char side, const char* sides, int32_t limit, int32_t& result) {
  const int32_t value = scaled(text, 5, 5), minutes = value % 10000000;
  if (value == BAD || minutes >= 6000000 || (side != sides[0] && side != sides[1])) return false;
  const int32_t size = value / 10000000 * 1000000 + (minutes + 3) / 6;
  result = side == sides[0] ? size : -size;
  return size <= limit * 1000000;
}

UnixTime moment(const char* date_field, const char* time_field) {
  const int32_t date = scaled(date_field, 6, 0), time = scaled(time_field, 6, 0);
  if (date == BAD || time == BAD) return NO_TIME;
  const uint16_t year = date % 100 + (date % 100 < 80 ? 2000 : 1900);
  return to_unix({year, uint8_t(date / 100 % 100), uint8_t(date / 10000), uint8_t(time / 10000),
                  uint8_t(time / 100 % 100), uint8_t(time % 100)});
}

}  // namespace

bool NmeaParser::feed(char byte, Fix& fix) {
  if (byte == '$' || length_ == sizeof line_) length_ = 0;
  if (length_ == 0 && byte != '$') return false;
  line_[length_++] = byte;
  if (length_ < 4 || line_[length_ - 3] != '*') return false;
  const bool found = checksum_holds() && parse(fix);
  length_ = 0;
  return found;
}

bool NmeaParser::checksum_holds() const {
  uint8_t sum = 0;
  for (uint8_t i = 1; i < length_ - 3; i++) sum ^= line_[i];
  return sum == hex_byte(line_ + length_ - 2);
}

// A missing field is the closing star.
const char* NmeaParser::field(uint8_t index) const {
  const char* text = line_;
  while (index && *text != '*') index -= *text++ == ',';
  return text;
}

bool NmeaParser::parse(Fix& fix) const {
  const bool proprietary = line_[1] == 'P';  // Garmin's PGRMC is no RMC.
  if (length_ < 10 || proprietary || memcmp(line_ + 3, "RMC,", 4)) return false;
  if (*field(STATUS) != 'A' || *field(MODE) == 'N') return false;
  if (!coordinate(field(LAT), *field(NORTH_SOUTH), "NS", 90, fix.lat)) return false;
  if (!coordinate(field(LON), *field(EAST_WEST), "EW", 180, fix.lon)) return false;
  const int32_t centiknots = scaled(field(KNOTS), 4, 2);
  const bool has_speed = centiknots != BAD && centiknots < 200000;
  fix.speed = has_speed ? (centiknots * 1852 + 5000) / 10000 : NO_SPEED;
  fix.time = moment(field(DATE), field(TIME));
  return fix.lat || fix.lon;
}
