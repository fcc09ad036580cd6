"""Prints Qt's platform. It is a process of its own, because Qt's way of failing is to abort."""

import sys

from emgd.errors import EmgdError
from emgd.ui.qt import application

if __name__ == "__main__":
    try:
        print(application().platformName())
    except EmgdError as error:
        sys.exit(str(error))
