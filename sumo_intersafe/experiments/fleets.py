"""The vehicle types of generated demand. SUMO's defaults for each class give size and dynamics."""

VEHICLE_TYPES: dict[str, dict[str, str]] = {
    "car": {"vClass": "passenger"},
    "van": {"vClass": "delivery"},
    "truck": {"vClass": "truck"},
    "bus": {"vClass": "bus"},
    "trailer": {"vClass": "trailer"},
    "tram": {"vClass": "tram"},
    "motorcycle": {"vClass": "motorcycle"},
    "bicycle": {"vClass": "bicycle"},
}
