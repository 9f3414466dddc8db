"""`python -m sumo_intersafe` is the `intersafe` command."""

from sumo_intersafe.cli.main import main

if __name__ == "__main__":
    main()
