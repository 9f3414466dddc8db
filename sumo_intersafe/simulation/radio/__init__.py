"""An imperfect radio between the vehicles and `control`: latency, and lost messages."""
