#pragma once
#include <Client.h>

// An outgoing MQTT packet, sent in one write, since some clients make a segment of each.
class Packet : public Print {
 public:
  static constexpr uint16_t CAPACITY = 1280;

  void clear() { end_ = HEADER_ROOM; }

  using Print::write;
  size_t write(uint8_t byte) override {
    if (end_ == CAPACITY) return 0;
    bytes_[end_++] = byte;
    return 1;
  }

  void add_number(uint16_t value) {
    write(uint8_t(value >> 8));
    write(uint8_t(value));
  }

  void add_string(const char* text) {
    add_number(strlen(text));
    print(text);
  }

  void send(Client& client, uint8_t header) {
    const uint16_t size = end_ - HEADER_ROOM;
    uint8_t start = HEADER_ROOM;
    if (size > 0x7F) bytes_[--start] = size >> 7;
    bytes_[--start] = size > 0x7F ? size | 0x80 : size;
    bytes_[--start] = header;
    client.write(bytes_ + start, end_ - start);
    clear();
  }

 private:
  static constexpr uint8_t HEADER_ROOM = 3;

  uint8_t bytes_[CAPACITY];
  uint16_t end_ = HEADER_ROOM;
};
