"""Results as files, with the provenance that says how they were made."""
