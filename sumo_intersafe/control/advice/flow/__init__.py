"""Proposals that keep traffic moving: clear junctions, open rings, room for lane changes."""
