#include "batch.h"

#include "calendar.h"
#include "hex.h"

Batch::Batch(Print& out, const char* stream) : out_(out) {
  out_.print(F("{\"stream\":\""));
  out_.print(stream);
  out_.print(F("\",\"readings\":["));
}

void Batch::add(uint32_t seq, const TagRead& read) {
  char digits[2 * sizeof(Tag) + 1];
  write_hex(digits, &read.tag, sizeof(Tag));
  begin_reading(seq, F("tag"), read.time);
  if (read.direction == Direction::In) out_.print(F(",\"direction\":\"in\""));
  if (read.direction == Direction::Out) out_.print(F(",\"direction\":\"out\""));
  out_.print(F(",\"tag\":\""));
  out_.print(digits);
  out_.print(F("\"}"));
}

void Batch::add(uint32_t seq, const Fix& fix) {
  begin_reading(seq, F("gps"), fix.time);
  out_.print(F(",\"lat\":"));
  print_decimal(fix.lat, 1000000);
  out_.print(F(",\"lon\":"));
  print_decimal(fix.lon, 1000000);
  if (fix.speed != NO_SPEED) {
    out_.print(F(",\"speed_kmh\":"));
    print_decimal(fix.speed, 10);
  }
  out_.print('}');
}

void Batch::add_damaged(uint32_t seq) {
  begin_reading(seq, F("damaged in EEPROM"), NO_TIME);
  out_.print('}');
}

void Batch::finish(const Status& status) {
  out_.print(F("],\"status\":{\"version\":\"arduino 1\",\"pending\":"));
  out_.print(status.pending);
  out_.print(F(",\"thinned\":"));
  out_.print(status.thinned);
  out_.print(F(",\"faults\":["));
  if (status.full) out_.print(F("\"the tag memory is full\""));
  if (status.full && status.missed_reads) out_.print(',');
  if (status.missed_reads) out_.print(F("\"some tag reads found no room: count the stock\""));
  out_.print(F("]}}"));
}

void Batch::begin_reading(uint32_t seq, const __FlashStringHelper* type, UnixTime time) {
  if (!empty_) out_.print(',');
  empty_ = false;
  out_.print(F("{\"seq\":"));
  out_.print(seq);
  out_.print(F(",\"type\":\""));
  out_.print(type);
  out_.print(F("\",\"time\":"));
  if (time == NO_TIME) out_.print(F("null"));
  else print_time(time);
}

void Batch::print_time(UnixTime time) {
  const DateTime moment = from_unix(time);
  print_padded('"', moment.year, 10000);
  print_padded('-', moment.month, 100);
  print_padded('-', moment.day, 100);
  print_padded('T', moment.hour, 100);
  print_padded(':', moment.minute, 100);
  print_padded(':', moment.second, 100);
  out_.print(F("Z\""));
}

void Batch::print_padded(char before, uint32_t value, uint32_t limit) {
  out_.print(before);
  while (limit /= 10) out_.print(char('0' + value / limit % 10));
}

void Batch::print_decimal(int32_t value, uint32_t scale) {
  const uint32_t size = value < 0 ? -value : value;
  if (value < 0) out_.print('-');
  out_.print(size / scale);
  print_padded('.', size % scale, scale);
}
