#pragma once
#include <stdint.h>

// Cuts a broker's bytes into packets. One that is too large to be ours is skipped.
class MqttParser {
 public:
  // True when this byte completes a packet.
  bool feed(uint8_t byte) {
    switch (stage_) {
      case HEADER:
        header = byte;
        size = left_ = shift_ = 0;
        stage_ = LENGTH;
        return false;
      case LENGTH:
        left_ |= uint32_t(byte & 0x7F) << shift_;
        shift_ += 7;
        if (byte & 0x80 && shift_ < 28) return false;
        fits_ = left_ < sizeof body;
        break;
      case BODY:
        if (fits_) body[size++] = byte;
        left_--;
    }
    body[size] = 0;
    stage_ = left_ ? BODY : HEADER;
    return !left_ && fits_;
  }

  void restart() { stage_ = HEADER; }

  // The text of a PUBLISH at QoS 0, which is all that we subscribe to.
  const char* payload() const {
    const bool sound = size >= 2 && body[0] == 0 && body[1] <= size - 2;
    return sound ? reinterpret_cast<const char*>(body) + 2 + body[1] : "";
  }

  uint8_t header = 0, size = 0, body[192] = {};

 private:
  enum { HEADER, LENGTH, BODY } stage_ = HEADER;
  uint32_t left_ = 0;
  uint8_t shift_ = 0;
  bool fits_ = false;
};
