//! JSON, YAML and TOML documents, edited without reformatting them.
