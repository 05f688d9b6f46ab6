"""What users write: design and requirement files, units, catalogues, findings and errors."""
