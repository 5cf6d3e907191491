"""The layouts of composition tables, and how one is recognized."""
