"""A model's process that misbehaves on request."""

import os
import time

from emgd.models import serve


def answer(request):
    print("noise", flush=True)
    if request == "hang":
        time.sleep(60)
    if request == "die":
        os._exit(1)
    if request == "secret":
        raise ValueError(request)
    return os.getpid(), request


if __name__ == "__main__":
    serve(answer, background=True)
