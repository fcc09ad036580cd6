"""From samples to calls on outputs, with no thread. The engine, replay, the editor and the test kit share it."""
