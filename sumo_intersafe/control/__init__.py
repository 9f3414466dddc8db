"""The supervisor for road traffic and its policies. Plain data in, plain commands out."""
