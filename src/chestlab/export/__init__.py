"""A screener as one ONNX graph, from a waveform to calibrated scores. Each module mirrors one part."""
