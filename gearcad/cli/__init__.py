"""The `gearcad` command."""

from gearcad.cli.app import main

__all__ = ["main"]
