"""MATLAB's files, as recordings."""

import emgd

EMGD_API = 3


@emgd.hookimpl
def emgd_readers() -> dict[str, type]:
    from emgd_matlab.reader import Matlab

    return {"matlab": Matlab}
