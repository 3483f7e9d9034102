"""`python -m phigs` is the command line."""

from phigs.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
