"""`python -m fcc`."""

from fcc.cli.main import main

if __name__ == "__main__":
    main()
