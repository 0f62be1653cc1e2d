"""The Python API, which the commands call. `whatelse` exports what users may rely on."""
