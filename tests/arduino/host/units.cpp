// The sketch's portable units on the host, for the sanitizers. The argument names a check.
#include <avr/eeprom.h>

#include <cassert>
#include <cstdio>
#include <ctime>
#include <map>
#include <string>

#include "ack.h"
#include "calendar.h"
#include "debouncer.h"
#include "identity.h"
#include "mqtt_parser.h"
#include "nmea.h"
#include "rdm6300.h"
#include "tag_spool.h"
#include "thinner.h"
#include "track.h"

static void decode() {
  NmeaParser parser;
  Fix fix;
  for (int byte; (byte = getchar()) != EOF;) {
    if (parser.feed(byte, fix)) printf("%u %d %d %u\n", fix.time, fix.lat, fix.lon, fix.speed);
  }
}

static std::string mutated(std::string text) {
  for (int edits = 1 + rand() % 4; edits--;) {
    const char byte = rand() % 2 ? rand() : "0123456789,.*$-"[rand() % 15];
    text.replace(rand() % (text.size() + 1), rand() % 3, rand() % 20 ? rand() % 3 : 150, byte);
  }
  return text;
}

static std::string sentence(const std::string& body) {
  uint8_t sum = 0;
  for (char byte : body) sum ^= byte;
  char digits[3];
  write_hex(digits, &sum, 1);
  return "$" + body + "*" + digits;
}

static void fuzz() {
  const std::string rmc = "GPRMC,235959.00,A,8959.9999,N,17959.9999,W,999.9,,311226,,,A";
  const std::string frame = "\0020A00C0DE0115\003";
  const std::string ack = R"({"stream": "AB", "first": 1, "last": 3})";
  NmeaParser nmea;
  Rdm6300Parser rdm6300;
  MqttParser mqtt;
  for (int round = 0; round < 30000; round++) {
    Fix fix;
    Tag tag;
    int found = 0;
    for (char byte : sentence(mutated(rmc))) {
      if (nmea.feed(byte, fix)) assert(abs(fix.lat) <= 90e6 && abs(fix.lon) <= 180e6);
    }
    for (char byte : mutated(frame)) rdm6300.feed(byte, tag);
    for (char byte : mutated(std::string("\x30\x2A\0\1t", 5) + ack)) {
      if (mqtt.feed(byte)) assert(acknowledged(mqtt.payload(), "AB", 1, 2) <= 2);
    }
    mqtt.restart();
    for (char byte : sentence(rmc)) found += nmea.feed(byte, fix);
    for (char byte : frame) found += rdm6300.feed(byte, tag);
    assert(found == 2);  // Noise never costs the next good message.
  }
}

static void acks() {
  const char* ack = R"({"stream":"AB","first":4,"last":6})";
  assert(acknowledged(ack, "AB", 4, 7) == 3 && acknowledged(ack, "AB", 5, 1) == 1);
  assert(!acknowledged(ack, "AB", 3, 7) && !acknowledged(ack, "AB", 7, 7));
  assert(!acknowledged(ack, "A", 4, 7) && !acknowledged(ack, "ABC", 4, 7));
}

static void calendar() {
  for (time_t time = 1; time < 4100000000; time += 86399) {
    const DateTime ours = from_unix(time);
    const tm* known = gmtime(&time);
    assert(ours.day == known->tm_mday && ours.month == known->tm_mon + 1 && to_unix(ours) == time);
  }
}

// Each read's time is its serial number. Whatever is pending might have been sent.
static void power_cuts() {
  std::map<uint32_t, UnixTime> sent, owed;
  UnixTime serial = 0;
  Identity last = {};
  for (int boot = 0; boot < 1500; boot++) {
    TagSpool spool;
    TagRead read;
    writes_until_cut = -1;
    spool.open();
    for (auto [seq, time] : owed) {
      assert(seq >= spool.first() && seq < spool.first() + spool.pending());
      assert(spool.get(seq, read) && read.time == time);
    }
    writes_until_cut = rand() % (boot % 10 ? 100 : 5000);
    try {
      const Identity identity = next_identity(rand());
      assert(identity.boot > last.boot && (!last.boot || identity.spool == last.spool));
      for (last = identity;;) {
        const uint32_t next = spool.first() + spool.pending();
        if (spool.append({{}, ++serial, Direction::In})) {
          assert(sent.emplace(next, serial).second);
          owed[next] = serial;
        }
        if (spool.pending() && rand() % 4 < 1 + boot / 100 % 2 * 3) {
          owed.erase(spool.first());
          spool.release(1);
        }
      }
    } catch (PowerCut) {
    }
  }
  assert(sent.size() > 20 * TagSpool::CAPACITY);
}

static void damage() {
  TagSpool spool;
  TagRead read = {};
  spool.open();
  spool.append(read);
  spool.append(read);
  cells[storage::RING_AT + 20] ^= 1;
  spool.open();
  assert(spool.pending() == 2 && spool.get(1, read) && !spool.get(2, read));
}

static void thinning() {
  Thinner thinner(10000, 25, 60000);
  const Fix here = {0, 21000000, 72000000, 0}, there = {0, 21000300, 72000000, 0};
  assert(thinner.keeps(here, 0) && !thinner.keeps(there, 9000) && !thinner.keeps(here, 59000));
  assert(thinner.keeps(here, 60000) && thinner.keeps(there, 70000));

  Track track;
  for (UnixTime time = 1; time <= 1000; time++) {
    track.append({time, 1, 1, 0});
    if (time == 2) track.send(1);
  }
  assert(track.send(1).time == 2 && track.send(track.pending() - 1).time == 1000);
  assert(track.pending() + track.thinned() == 1000);
}

static void debounce() {
  Debouncer debouncer(5000);
  int counted = 0;
  for (uint32_t now = -30000; now != 30000; now += 1000) {  // Across the wrap of millis().
    counted += debouncer.is_new({{1}}, now) + debouncer.is_new({{2}}, now);
  }
  assert(counted == 2 && debouncer.is_new({{1}}, 34000));
}

int main(int, char** arguments) {
  const std::map<std::string, void (*)()> checks = {
      {"decode", decode},         {"fuzz", fuzz},     {"acks", acks},         {"calendar", calendar},
      {"power_cuts", power_cuts}, {"damage", damage}, {"thinning", thinning}, {"debounce", debounce}};
  checks.at(arguments[1])();
}
