"""`python -m fairsched_registry`: the `fairsched` command."""

from fairsched_registry._cli import main

if __name__ == "__main__":
    main()
