"""Makes `python -m whatelse` the same as `whatelse`."""

from whatelse.cli import main

main()
