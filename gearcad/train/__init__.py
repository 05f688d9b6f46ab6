"""The graph of a train, its layouts, speeds, torques, shifts and planet placement."""
