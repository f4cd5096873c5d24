#include "sensors.h"

// The board's resonator can drift by minutes a day.
constexpr uint32_t TRUST_CLOCK_MS = 24 * 3600000UL;
constexpr Direction DIRECTION = same_text(SAHAY_DIRECTION, "in")    ? Direction::In
                                : same_text(SAHAY_DIRECTION, "out") ? Direction::Out
                                                                    : Direction::None;

void Sensors::poll(Stream& gps, Stream& reader) {
  const uint32_t now = millis();
  if (now - gps_time_at_ > TRUST_CLOCK_MS) gps_time_ = NO_TIME;
  for (Fix fix; gps.available();) {
    if (nmea_.feed(gps.read(), fix)) on_fix(fix, now);
  }
  for (Tag tag; reader.available();) {
    if (rdm6300_.feed(reader.read(), tag)) on_tag(tag, now);
  }
}

void Sensors::on_fix(const Fix& fix, uint32_t now) {
  if (fix.time != NO_TIME) {
    gps_time_ = fix.time;
    gps_time_at_ = now;
  }
  if (thinner_.keeps(fix, now)) fixes.push(fix);
}

void Sensors::on_tag(const Tag& tag, uint32_t now) {
  if (!debouncer_.is_new(tag, now)) return;
  const UnixTime time = gps_time_ == NO_TIME ? NO_TIME : gps_time_ + (now - gps_time_at_) / 1000;
  if (!reads.push({tag, time, DIRECTION})) overran = true;
}
