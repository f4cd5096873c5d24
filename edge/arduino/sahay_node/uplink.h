#pragma once
#include "batch.h"
#include "session.h"
#include "tag_spool.h"
#include "track.h"

// Sends one batch at a time, tag reads first, until the gateway acknowledges it.
class Uplink {
 public:
  Uplink(Session& session, TagSpool& spool, Track& track, Print& log)
      : session_(session), spool_(spool), track_(track), log_(log) {}

  void poll();

  bool missed_reads = false;

 private:
  void name_streams();
  void on_ack(const char* json);
  void send();
  void add_tags(Batch& batch);
  void add_fixes(Batch& batch);

  Session& session_;
  TagSpool& spool_;
  Track& track_;
  Print& log_;
  char tag_stream_[9] = "", fix_stream_[17] = "";
  uint8_t in_flight_ = 0, tries_ = 0;
  bool sent_tags_ = false, status_due_ = true;
  uint32_t sent_at_ = 0;
};
