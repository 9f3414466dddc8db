"""Who is at which junction, and what each driver and person can do next."""
