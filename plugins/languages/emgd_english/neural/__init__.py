"""SmolLM2, a small neural language model, run by onnxruntime in a helper process."""
