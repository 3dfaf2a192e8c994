"""Between the labelled graph and the engine: pose what is to be cut as a problem on integers, and read the answer."""
