"""Turns the published weights of a Llama model into an ONNX graph with 8-bit weights, once, after the download.

The graph takes any number of tokens, each with its own position and its own view of the earlier ones, so one
run can try several ways of going on. It takes the earlier tokens' keys and values, and gives the new ones'.
"""

import json
from pathlib import Path

import numpy as np

from emgd_english.neural.onnx import Graph
from emgd_english.neural.weights import Floats, read_tensors

GRAPH, WEIGHTS, EMBEDDINGS = "model.onnx", "weights.bin", "embeddings.npy"
BLOCK = 64
"""Weights that share a scale. The runtime scales its inputs in the same blocks, which a few huge ones need."""


def convert(folder: Path) -> None:
    config, published = json.loads((folder / "config.json").read_bytes()), folder / "model.safetensors"
    tensor = read_tensors(published)
    heads, shared = config["num_attention_heads"], config["num_key_value_heads"]
    width = config["hidden_size"] // heads

    with (folder / WEIGHTS).open("wb") as weights:
        node = Graph(weights, WEIGHTS)
        epsilon = float(config["rms_norm_eps"])

        def linear(value: str, matrix: Floats) -> str:
            rows, columns = matrix.shape
            blocks = matrix.reshape(rows, -1, BLOCK)
            scales = np.maximum(np.abs(blocks).max(2), 1e-12) / 127
            levels = (np.rint(blocks / scales[..., None]) + 128).astype(np.uint8)
            inputs = value, node.constant(levels), node.constant(scales.astype(np.float32).ravel())
            return node("MatMulNBits", *inputs, K=columns, N=rows, bits=8, block_size=BLOCK, accuracy_level=4)

        def normal(value: str, name: str) -> str:
            return node("SimplifiedLayerNormalization", value, node.constant(tensor(name)), epsilon=epsilon)

        def turned(value: str) -> str:
            """Rotary position embedding. The sines come with the first half's sign changed."""
            swapped = node("Gather", value, np.roll(np.arange(width), width // 2).tolist(), axis=2)
            return node("Add", node("Mul", value, "cos"), node("Mul", swapped, "sin"))

        state = node.input("embeddings")
        for name in ("cos", "sin", "mask"):
            node.input(name)
        fresh = []
        for layer in range(config["num_hidden_layers"]):

            def of(part: str, layer: int = layer) -> Floats:
                return tensor(f"model.layers.{layer}.{part}_proj.weight")

            value = normal(state, f"model.layers.{layer}.input_layernorm.weight")
            matrix = np.vstack(
                [of("self_attn.q") / np.float32(width**0.5), of("self_attn.k"), of("self_attn.v")]
            )
            value = node("Reshape", linear(value, matrix), [-1, heads + 2 * shared, width])
            value = node("Transpose", value, perm=[1, 0, 2])  # head, token, width
            rotated = turned(node("Slice", value, [0], [heads + shared]))
            # Heads that share their keys stand one below the other.
            queries = node("Reshape", node("Slice", rotated, [0], [heads]), [shared, -1, width])
            keys = node("Slice", rotated, [heads], [heads + shared])
            values = node("Slice", value, [heads + shared], [heads + 2 * shared])
            fresh += [keys, values]
            keys = node("Concat", node.input(f"past{2 * layer}"), keys, axis=1)
            values = node("Concat", node.input(f"past{2 * layer + 1}"), values, axis=1)
            scores = node("Add", node("MatMul", queries, node("Transpose", keys, perm=[0, 2, 1])), "mask")
            value = node("Reshape", node("MatMul", node("Softmax", scores), values), [heads, -1, width])
            value = node("Reshape", node("Transpose", value, perm=[1, 0, 2]), [-1, heads * width])
            state = node("Add", state, linear(value, of("self_attn.o")))

            value = normal(state, f"model.layers.{layer}.post_attention_layernorm.weight")
            gate = linear(value, of("mlp.gate"))
            value = node("Mul", node("Mul", gate, node("Sigmoid", gate)), linear(value, of("mlp.up")))
            state = node("Add", state, linear(value, of("mlp.down")))
        embeddings = tensor("model.embed_tokens.weight")
        wanted = normal(node("Gather", state, node.input("wanted", "int64")), "model.norm.weight")
        node.output("probabilities", node("Softmax", linear(wanted, embeddings)))
        node.output("fresh", node("Concat", *fresh, axis=0))
    (folder / GRAPH).write_bytes(node.file())
    np.save(folder / EMBEDDINGS, embeddings.astype(np.float16))
    published.unlink()
