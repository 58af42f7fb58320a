"""Tables from e-Stat, the portal of Japan's official statistics."""

from kisetsu.estat.download import fetch

__all__ = ["fetch"]
