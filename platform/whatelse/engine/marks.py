"""Hashes that add up, so that a world's hash changes with each piece of it and is the same in every process."""

from hashlib import blake2b

PRIME = 0xC3A5_C85C_97CB_3127_B492_B66F_BE98_F2C3  # far from a power of two, since metrics are multiples of those


def mark(*piece: object) -> int:
    """Return 128 bits that stand for one piece of a world. Unlike `hash`, it tells True from 1 and 1.0."""
    return int.from_bytes(blake2b(ascii(piece).encode(), digest_size=16).digest())
