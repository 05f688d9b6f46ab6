"""Shared builders, and oracles that use none of the code under test."""
