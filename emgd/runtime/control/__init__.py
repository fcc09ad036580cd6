"""The private channel between the engine and its clients: one request a connection, in lines of JSON."""
