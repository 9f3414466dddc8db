"""Proposals that keep traffic moving: clear junctions, mutual waits, room for lane changes."""
