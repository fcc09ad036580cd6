"""The glove's bend sensors, estimated from EMG alone after training with the glove on."""
