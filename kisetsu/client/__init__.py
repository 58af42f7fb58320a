"""Use a Kisetsu server with the calls, and the return types, of the local API."""

from kisetsu.client.client import Client

__all__ = ["Client"]
