"""`python -m gearcad`."""

from gearcad.cli import main

main()
