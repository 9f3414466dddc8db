"""traci and libsumo behind one interface."""
