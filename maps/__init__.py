"""An operation and its plan, drawn as one page that needs no internet."""

from maps.page import load_folium_without_pandas, render_map
from maps.situation import VehicleMarker

__all__ = ["VehicleMarker", "load_folium_without_pandas", "render_map"]
