"""The helper process that runs one model: phonemes' numbers in, 16-bit samples out."""

import sys

import numpy as np
import onnxruntime

from emgd.models import serve

_PEAK, _SILENCE = 30000, 200
_LEAD = 400
"""Samples that are kept before the first sound."""


def main(model: str) -> None:
    onnxruntime.disable_telemetry_events()
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = options.inter_op_num_threads = 1  # the other cores carry the presses
    options.enable_cpu_mem_arena = False  # or it would keep the memory of its longest sentence for ever
    session = onnxruntime.InferenceSession(model, options, providers=["CPUExecutionProvider"])
    wanted = [each.name for each in session.get_inputs()]

    def answer(request: tuple[list[int], tuple[float, ...]]) -> bytes:
        ids, scales = request
        inputs = {
            "input": np.array([ids], np.int64),
            "input_lengths": np.array([len(ids)], np.int64),
            "scales": np.array(scales, np.float32),
            "sid": np.array([0], np.int64),  # of a model with several speakers, the first
        }
        sound = session.run(None, {name: inputs[name] for name in wanted})[0].ravel()
        sound *= _PEAK / max(abs(sound).max(), 0.05)
        start = max(int(np.argmax(abs(sound) > _SILENCE)) - _LEAD, 0)  # some voices begin with a pause
        return bytes(sound[start:].astype(np.int16).tobytes())

    serve(answer)


if __name__ == "__main__":
    main(sys.argv[1])
