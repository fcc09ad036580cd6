"""The pages on which a client is assessed, and their results are followed over visits."""
