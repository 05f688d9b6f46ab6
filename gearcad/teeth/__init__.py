"""Tools, cutting, the `Flank`, pair geometry, interference and measurement sizes."""
