"""The TOML file in which users give their own pure data and pair parameters."""
