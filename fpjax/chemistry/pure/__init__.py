"""The properties of pure compounds: the library, and what is derived for others."""
