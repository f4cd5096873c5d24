"""An operation and its plan, drawn as one page that needs no internet."""

from maps.page import load_folium_without_pandas, render_map
from maps.situation import VehicleMarker, describe_situation

__all__ = ["VehicleMarker", "describe_situation", "load_folium_without_pandas", "render_map"]
