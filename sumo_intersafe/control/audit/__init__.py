"""A second check of each step's certificate, in plain Python and shapely.

It shares no kernel and no hold line with the controller, and changes nothing.
"""
