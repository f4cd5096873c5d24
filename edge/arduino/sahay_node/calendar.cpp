#include "calendar.h"

static uint16_t days_in(uint16_t year) { return year % 4 ? 365 : 366; }

static uint8_t days_in(uint16_t year, uint8_t month) {
  if (month == 2) return year % 4 ? 28 : 29;
  return month == 4 || month == 6 || month == 9 || month == 11 ? 30 : 31;
}

UnixTime to_unix(const DateTime& m) {
  if (m.month < 1 || m.month > 12 || m.day < 1 || m.day > days_in(m.year, m.month)) return NO_TIME;
  if (m.hour > 23 || m.minute > 59 || m.second > 60) return NO_TIME;
  uint32_t days = m.day - 1;
  for (uint16_t year = 1970; year < m.year; year++) days += days_in(year);
  for (uint8_t month = 1; month < m.month; month++) days += days_in(m.year, month);
  return ((days * 24 + m.hour) * 60 + m.minute) * 60 + m.second;
}

DateTime from_unix(UnixTime time) {
  DateTime m = {1970, 1, 1, uint8_t(time / 3600 % 24), uint8_t(time / 60 % 60), uint8_t(time % 60)};
  uint16_t days = time / 86400;
  while (days >= days_in(m.year)) days -= days_in(m.year++);
  while (days >= days_in(m.year, m.month)) days -= days_in(m.year, m.month++);
  m.day += days;
  return m;
}
