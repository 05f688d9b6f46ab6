"""Set up if needed, then run the gearcad command with the given arguments."""

import subprocess
import sys

from environment import prepared

if __name__ == "__main__":
    sys.exit(subprocess.call([prepared(), "-m", "gearcad", *sys.argv[1:]]))
