"""From a name or CAS number, as users write it, to a compound."""
