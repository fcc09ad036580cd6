"""Sensors on a serial port."""

from collections.abc import Mapping

from emgd import hookimpl

EMGD_API = 3


@hookimpl
def emgd_devices() -> Mapping[str, type]:
    from emgd_serial.device import SerialDevice

    return {"serial": SerialDevice}


@hookimpl
def emgd_readers() -> Mapping[str, type]:
    from emgd_serial.log import SketchLog

    return {"sketch_log": SketchLog}
