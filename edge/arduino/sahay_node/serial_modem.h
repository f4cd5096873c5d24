#pragma once
#include <Client.h>

#include "queue.h"

// A transparent modem as a Client. The modem itself is set to dial the broker, and to dial again
// when the broker hangs up. It never says whether it is connected: timeouts find that out.
class SerialModem : public Client {
 public:
  explicit SerialModem(Stream& uart) : uart_(uart) {}

  // For the timer interrupt: an acknowledgement is longer than the UART's own buffer.
  void poll() {
    while (uart_.available()) received_.push(uart_.read());
  }

  int connect(IPAddress, uint16_t) override { return open(); }
  int connect(const char*, uint16_t) override { return open(); }
  void stop() override { open_ = false; }
  uint8_t connected() override { return open_; }
  operator bool() override { return open_; }

  size_t write(uint8_t byte) override { return uart_.write(byte); }
  size_t write(const uint8_t* bytes, size_t size) override { return uart_.write(bytes, size); }
  void flush() override { uart_.flush(); }

  int available() override { return received_.count(); }
  int peek() override { return available() ? received_.front() : -1; }

  int read() override {
    uint8_t byte;
    return received_.pop(byte) ? byte : -1;
  }

  int read(uint8_t* bytes, size_t size) override {
    size_t count = 0;
    while (count < size && received_.pop(bytes[count])) count++;
    return count;
  }

 private:
  int open() {
    while (available()) read();
    open_ = true;
    return 1;
  }

  Stream& uart_;
  Queue<uint8_t, 256> received_;
  bool open_ = false;
};
