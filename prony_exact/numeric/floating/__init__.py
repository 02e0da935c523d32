"""The parts of `approximate` that use NumPy. They are imported when it is called."""
