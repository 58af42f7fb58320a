"""Diagnostics of an adjustment, computed when the options ask for them."""
