"""`python -m bsfield`"""

import sys

from bsfield.cli import main

sys.exit(main())
