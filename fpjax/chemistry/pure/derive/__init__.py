"""Pure data read from `chemicals` and `thermo` and checked. It builds the library, and serves what lies outside it."""
