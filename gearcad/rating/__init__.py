"""Tooth strength by ISO 6336."""
