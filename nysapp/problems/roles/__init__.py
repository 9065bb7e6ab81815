"""The parts of `Problem`, one for each thing that the layers above ask of it."""
