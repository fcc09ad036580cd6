"""Prints Qt's platform, or its error's parts, as JSON. It is a process of its own, because Qt fails by aborting."""

import json

from emgd.errors import EmgdError
from emgd.ui.qt import application

if __name__ == "__main__":
    try:
        print(json.dumps({"platform": application().platformName()}))
    except EmgdError as error:
        print(json.dumps({"cause": error.cause, "remedy": error.remedy}))
