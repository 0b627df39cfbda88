"""Schedules with rules of their own, recognised by their shape."""
