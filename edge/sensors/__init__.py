"""GPS receivers and tag readers, each as a source of readings."""

from edge.sensors.decoders import Clock, utc_now
from edge.sensors.source import Source
from edge.sensors.specs import SOURCE_HELP, gps_source, tag_source

__all__ = ["SOURCE_HELP", "Clock", "Source", "gps_source", "tag_source", "utc_now"]
